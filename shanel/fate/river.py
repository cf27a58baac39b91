"""One substance in the river and its bed."""

import numpy as np

from shanel.chemistry import Values
from shanel.chemistry.air_exchange import air_film, film_over_oxygen, leaving_ratio
from shanel.chemistry.partitioning import kd_m3_kg
from shanel.chemistry.rates import decay_rate, hydrolysis_rate
from shanel.chemistry.sorption import koc_in_bed, koc_in_water
from shanel.chemistry.volatility import neutral_ratio
from shanel.emissions.places import RIVER, Loads
from shanel.fate import sheet, transport
from shanel.fate.advection import TRACE_M3
from shanel.fate.environment import Conditions, Environment
from shanel.fate.ledger import Ledger
from shanel.fate.reach import Chemical, Rates, Water, all_rates
from shanel.fate.rows import NO_ROWS, rows_of
from shanel.fate.transport import InRiver, Passage, RiverState
from shanel.project.substance import Substance
from shanel.recycling import fresh
from shanel.vectors import SUMS, WIDTH

BED = "bed"


class River:
    CHANGING = ("state", "bed_turnover", "water_turnover")

    def __init__(self, substance: Substance, environment: Environment, ledger: Ledger) -> None:
        self.substance, self.environment, self.ledger = substance, environment, ledger
        self._chemical = _chemical(substance, environment)
        self.state = RiverState(*np.zeros((3, environment.network.size)))
        self.bed_turnover, self.water_turnover = np.zeros((2, environment.network.size))
        self.taken_kg = np.zeros(len(environment.uses))  # by each intake, in the last block

    def advance(
        self, conditions: Conditions, loads: Loads, seepage_m3: np.ndarray | None = None
    ) -> InRiver:
        """Takes the loads to the river and the bed."""
        chemical, volatile = self._chemical, bool(self._chemical.air_water_ratio)
        water = Water(
            conditions.solids_kg_m3,
            conditions.rate_factor,
            conditions.light if chemical.photolysis_s else NO_ROWS,
            conditions.oxygen_film_m_s if volatile else NO_ROWS,
            conditions.depth_m if volatile else NO_ROWS,
            rows_of(seepage_m3),
        )
        results, held_kg = self._transport(conditions, water, loads)
        if self.ledger.has_products:
            self._form_products(conditions, water, held_kg, results.bed_kg_kg)
        return results

    def stored_kg(self) -> dict[str, float]:
        water, bed, returning = (float(one.sum()) for one in self.state)
        return {"water": water + returning, "bed": bed}

    def _transport(
        self, conditions: Conditions, water: Water, loads: Loads
    ) -> tuple[InRiver, np.ndarray]:
        """Also the mean mass in the water, if there are products."""
        environment, routing = self.environment, conditions.routing
        network, shape = environment.network, routing.discharge_m3_s.shape
        self.taken_kg[:] = 0.0
        passage = Passage(
            level_starts=network.level_starts.view(np.int64),
            receivers=network.receivers,
            routing=routing,
            intakes=environment.intakes,
            knots=conditions.knots,
            bed=environment.bed,
            chemical=self._chemical,
            water=water,
            load_kg=rows_of(loads.pop(RIVER, None)),
            bed_load_kg=rows_of(loads.pop(BED, None)),
            state=self.state,
            arriving_kg=network.room_for_arrivals(routing.substeps),
            results=InRiver(*(fresh(shape) for _ in InRiver._fields)),
            held_kg=fresh(shape) if self.ledger.has_products else NO_ROWS,
            lost_kg=np.zeros((sheet.LOSS_COUNT, SUMS)),
            taken_kg=self.taken_kg,
            bed_turnover=self.bed_turnover,
        )
        transport.transport(passage, fresh(shape[1:]))
        self._account(passage)
        self._add_water_turnover(conditions, water)
        return passage.results, passage.held_kg

    def _account(self, passage: Passage) -> None:
        """A process that the substance does not have is left out of its budget."""
        environment, ledger, water = self.environment, self.ledger, passage.water
        lost, lives = passage.lost_kg.sum(axis=1).tolist(), self.substance.half_life_days
        ledger.lose("river_outflow", passage.results.load_kg[:, environment.network.outlets])
        ledger.lose("burial", lost[sheet.BURIED])
        kept = passage.taken_kg * (1 - environment.intakes.return_share)
        for use, amount in zip(environment.uses, kept, strict=True):
            ledger.lose(f"withdrawn_for_{use}", amount)
        for term, row, is_there in (
            ("lost_along_rivers", sheet.SEEPED, len(water.seepage_m3)),
            ("decay_in_water", sheet.DECAYED, True),
            ("hydrolysis", sheet.HYDROLYSED, lives.hydrolysis),
            ("photolysis", sheet.PHOTOLYSED, lives.photolysis),
            ("volatilised_from_water", sheet.VOLATILISED, len(water.oxygen_film_m_s)),
            ("decay_in_bed", sheet.DECAYED_IN_BED, True),
        ):
            if is_there:
                ledger.lose(term, lost[row])

    def _rates(self, cells: np.ndarray, conditions: Conditions, water: Water) -> Rates:
        period_s = conditions.routing.period_s
        return all_rates(cells, self._chemical, water, self.environment.bed, period_s)

    def _form_products(
        self, conditions: Conditions, water: Water, held_kg: np.ndarray, bed_kg_kg: np.ndarray
    ) -> None:
        bed, lives = self.environment.bed, self.substance.half_life_days
        rates = self._rates(np.arange(len(bed.area_m2)), conditions, water)
        exposure_kg_s = held_kg * conditions.routing.period_s
        self.ledger.form(rates.decay_s * exposure_kg_s, "water", RIVER)
        if lives.hydrolysis:
            self.ledger.form(rates.hydrolysis_s * exposure_kg_s, "hydrolysis", RIVER)
        if lives.photolysis:
            self.ledger.form(rates.photolysis_s * exposure_kg_s, "photolysis", RIVER)
        solids_kg = bed.solids_kg_m2 * bed.area_m2
        self.ledger.form(rates.bed_decay * solids_kg * bed_kg_kg, "sediment", BED)

    def _add_water_turnover(self, conditions: Conditions, water: Water) -> None:
        """Only a lake's water can be slow to fill."""
        lakes, period_s = self.environment.lakes, conditions.routing.period_s
        if len(lakes):
            rates = self._rates(lakes, conditions, water)
            cleared_m3 = conditions.flow_m3_s[:, lakes] * period_s + rates.to_bed_m3
            in_water_s = rates.decay_s + rates.hydrolysis_s + rates.photolysis_s + rates.to_air_s
            each = cleared_m3 / (conditions.volume_m3[:, lakes] + TRACE_M3) + in_water_s * period_s
            turnover = self.water_turnover[lakes] + each.sum(axis=0)
            self.water_turnover[:] = np.inf
            self.water_turnover[lakes] = turnover


def _chemical(substance: Substance, environment: Environment) -> Chemical:
    varies, lives = not environment.has_one_ph, substance.half_life_days
    ph = environment.ph if varies else np.full(WIDTH, environment.ph[0])
    water, carbon = (ph, environment.ionic_strength_mol_l), environment.organic_carbon_share

    def by_ph(values: Values) -> np.ndarray:
        return np.full(ph.shape, values, float)

    return Chemical(
        varies=int(varies),
        kd_suspended_m3_kg=by_ph(kd_m3_kg(koc_in_water(substance, *water), carbon)),
        kd_bed_m3_kg=by_ph(kd_m3_kg(koc_in_bed(substance, *water), carbon)),
        hydrolysis_s=by_ph(hydrolysis_rate(lives.hydrolysis, ph)),
        leaving_ratio=by_ph(leaving_ratio(substance, ph)),
        decay_s=decay_rate(lives.water),
        photolysis_s=decay_rate(lives.photolysis),
        bed_decay_s=decay_rate(lives.sediment),
        air_film_m_s=air_film(substance, environment.wind_m_s),
        film_over_oxygen=film_over_oxygen(substance),
        air_water_ratio=neutral_ratio(substance),
    )
