"""The pages on real data, with their projects and commands as the pages give them."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import geopandas
import numpy as np
import pytest
import rasterio
import rasterio.shutil
import shapely
from downloads import write_lines
from ksj_files import (
    L03_HEADINGS,
    g04_rows,
    meshes,
    squares,
    write_g04_gml,
    write_shapefile,
    write_w05_gml,
    zipped,
)
from manual import blocks_in, examples_in, read, run_all
from pyproj import Transformer

import shanel
from shanel.formats.mesh_codes import south_west

LAS = "直鎖アルキルベンゼンスルホン酸及びその塩"
WEST, SOUTH = 138.75, 35.5


def follow(page):
    """`test_doc_examples` leaves out the pages that are named in a call of this."""
    return run_all(examples_in(page))


def save_project(page, folder):
    project = blocks_in(page, "toml")[0]
    (folder / "shanel.toml").write_text(project, encoding="utf-8-sig", newline="\r\n")


def summary_in(folder):
    assert Path("shanel-check.png").exists()
    return json.loads((folder / "results/summary.json").read_text(encoding="utf-8"))


def write_elevation(folder, raster):
    """The case's raster, as two tiles of G04-d."""
    codes = meshes(WEST, SOUTH, 336, 216, digits=10)[0]
    with rasterio.open(raster) as source:
        to_raster = Transformer.from_crs(4326, source.crs, always_xy=True)
        x, y = to_raster.transform(*np.add(south_west(codes, 10), [[1 / 640], [1 / 960]]))
        heights = source.read(1)[rasterio.transform.rowcol(source.transform, x, y)]
    for mesh in (5338, 5339):
        own, name = codes // 10**6 == mesh, f"G04-d-11_{mesh}-jgd"
        rows = g04_rows(codes[own], heights[own].astype(float))
        zipped(folder / f"{name}_GML.zip", write_g04_gml(folder / f"{name}.xml", rows))


def write_land_use(folder):
    """Forest in the west, and buildings in the east."""
    codes, east, _ = meshes(WEST, SOUTH, 84, 54)
    areas = dict.fromkeys(L03_HEADINGS.split(), 0 * east)
    areas |= {"森林": (east < 42) * 10**6, "建物用地": (east >= 42) * 10**6}
    path = folder / "L03-a-16_5339.shp"
    write_shapefile(path, squares(codes), {"メッシュ": codes.astype(str)} | areas)
    zipped(folder / "L03-a-16_5339-jgd_GML.zip", path)


def write_factories(folder):
    """One factory, in a town that lies wholly in the basin."""
    town = {"N03_001": ["東京都"], "N03_004": ["福生市"], "N03_007": ["13218"]}
    path = folder / "municipalities/N03-23_13_230101.shp"
    write_shapefile(path, [shapely.box(139.31, 35.72, 139.33, 35.74)], town, crs=6668)
    zipped(folder / "municipalities/N03-20230101_13_GML.zip", path)
    company = ["", "会社", "", "会社", "", "1000001", "広島県", "府中市", "元町", "代表"]
    site = ["工場", "", "1970000", "東京都", "福生市", "1-1", "50", "化学工業", "2000", "1"]
    loads = ["0", "120", "多摩川", "0", "0", "", "", "", "0", "", "0", *["2"] * 25]
    files = {"本紙": ["E1", "2022", *company, *site], "別紙": ["E1", "1", LAS, "30", "1", *loads]}
    with zipfile.ZipFile(folder / "prtr/R04PRTRdata.zip", "w") as archive:
        for name, row in files.items():
            archive.writestr(f"{name}.txt", (",".join(row) + "\r\n").encode("cp932"))


def test_from_japanese_downloads(cases, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, folder, tama = "docs/walkthrough-japan.md", Path("tama"), cases / "tama"
    for name in re.findall(r"^\| `(\w+)` \|", read(page), re.MULTILINE):
        (folder / name).mkdir(parents=True)
    write_elevation(folder / "elevation", tama / "elevation.tif")
    write_land_use(folder / "land_use")
    write_factories(folder)
    for name in ("rivers_tokyo", "main_stem"):
        lines = geopandas.read_file(tama / f"{name}.kml").explode().force_2d()
        gml = write_w05_gml(folder / f"rivers/W05-08_{name}-g.xml", lines)
        zipped(folder / f"rivers/W05-08_{name}_GML.zip", gml)
    shutil.copy(tama / "boundary.geojson", folder)
    shutil.copy(tama / "tblT001100S5339.zip", folder / "census")
    plants = Path(shutil.copy(tama / "P22-12_13.xml", folder / "plants"))
    zipped(folder / "plants/P22-12_13_GML.zip", plants)
    for path in (cases.parent / "formats/jma").glob("data*.csv"):
        shutil.copy(path, folder / "weather")
    stations = write_lines(
        folder / "stations/ame_master.csv",
        "都府県振興局,観測所番号,観測所名,緯度(度),緯度(分),経度(度),経度(分),海面上の高さ(ｍ)",
        "東京,44132,東京,35,41.5,139,45.0,25",
    )
    zipped(folder / "stations/ame_master.zip", stations)

    save_project(page, folder)
    follow("docs/walkthrough-japan.md")
    summary = summary_in(folder)
    area_km2 = summary["catchment"]["area_km2"]
    assert area_km2 == pytest.approx(1240, rel=0.1)
    rain_m3 = summary["budgets"]["water"]["inputs"]["precipitation"]
    assert rain_m3 / area_km2 / 1e3 == pytest.approx(1779.0)
    households, factories = summary["substances"]["las"]["sources"].values()
    people = summary["catchment"]["layers"]["population"]
    assert households["emitted_kg_year"] == pytest.approx(0.4 * people, rel=0.01)
    assert factories["emitted_kg_year"] == pytest.approx(120, rel=0.01)


def test_a_catchment_elsewhere(cases, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, folder, moselle = "docs/walkthrough-elsewhere.md", Path("moselle"), cases / "moselle"
    folder.mkdir()
    rasterio.shutil.copy(moselle / "dem.asc", folder / "elevation.tif")
    rasterio.shutil.copy(moselle / "fdir.asc", folder / "directions.tif")
    for name, path in {
        "rain.nc": moselle / "pre.nc",
        "temperature.nc": moselle / "tavg.nc",
        "gauge.csv": moselle / "perl.csv",
        "plants.csv": moselle / "uwwtd_plants.csv",
        "drugs.xlsx": cases.parent / "formats/substances/drugs_oldenkamp_2018.xlsx",
    }.items():
        shutil.copy(path, folder / name)

    save_project(page, folder)
    follow("docs/walkthrough-elsewhere.md")
    summary = summary_in(folder)
    assert summary["catchment"]["area_km2"] == pytest.approx(11_522, rel=0.05)
    assert f"a KGE of {summary['gauges']['Perl']['kge']:.2f}," in read(page)
    assert summary["substances"]["carbamazepine"]["outlet"]["mean_ug_l"] > 0.01


def test_the_study_of_the_tama_gives_its_figures(cases, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(cases / "tama", "tama", copy_function=shutil.copyfile)
    with Path("tama/shanel.toml").open("a", encoding="utf-8") as project:
        project.write(read("benchmarks/tama_study.toml"))
    *_, at_sites, everywhere = follow("docs/tama-study.md")
    page = read("docs/tama-study.md")
    table = shanel.open_results("results").compare(sites="outlet", min_area_km2=20).table
    for row in table.itertuples():
        assert f"| {row.p95_ug_l:.1f} | {row.days_above:.0f} | {row.river_above_km:.0f} |" in page
    for output in (at_sites, everywhere):
        assert f"| {float(re.search(r'plan costs ([0-9.]+)', output)[1]):.0f} |" in page
