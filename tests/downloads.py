"""Made-up files in the layouts of JMA and MLIT."""

import io
import zipfile

RAIN, WARMTH = "降水量の合計(mm)", "平均気温(℃)"
TITLE = "ダウンロードした時刻：2024/01/02 03:04:05"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def write_lines(path, *lines):
    path.write_bytes("".join(f"{line}\r\n" for line in lines).encode("cp932"))
    return path


def write_jma(path, stations, first_day=1):
    """`stations` is {name or "region/name": {element: values}}, in January 2020. None is a gap."""
    columns = [
        (*station.rpartition("/")[::2], element, values)
        for station, elements in stations.items()
        for element, values in elements.items()
    ]
    regions, names, elements = ("".join(f",{one[n]}" * 3 for one in columns) for n in range(3))
    rows = [
        f"2020/1/{day}" + "".join(",,1,1" if value is None else f",{value},8,1" for value in row)
        for day, row in enumerate(zip(*(one[3] for one in columns), strict=True), first_day)
    ]
    above = [regions, names] if regions.strip(",") else [names]
    flags = ",,品質情報,均質番号" * len(columns)
    return write_lines(path, TITLE, "", *above, f"年月日{elements}", flags, *rows)


def pairs(first, values):
    """A row of an MLIT file. A value may be a pair of itself and its flag."""
    flagged = (one if isinstance(one, tuple) else (one, " ") for one in values)
    return first + "".join(f",{value:>8},{flag}" for value, flag in flagged)


def write_mlit(path, *rows, title="日流量年表検索結果", name="川上橋"):
    count, unit = (24, "時") if title.startswith("時刻") else (31, "日")
    top = [title, "水系名,甲川", "河川名,甲川", f"観測所名,{name}", "観測所記号,300000000000001"]
    remarks = ["#", "#  フラグの意味： $:欠測, -:未登録", "#"]
    headings = "".join(f",{number + 1}{unit}," for number in range(count))
    return write_lines(path, *top, *remarks, headings, *rows)
