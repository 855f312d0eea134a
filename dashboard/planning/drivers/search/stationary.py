"""Step 1 of the search: the differencing that makes the target stationary, applied alike to everything else."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.description.stationarity import KPSS_CRITICAL, TestResult, adf_test, kpss_test
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.differencing import seasonal_differences
from dashboard.modelling.methods.arima.selection.long_seasons import seasonal_arima_suits
from dashboard.modelling.methods.arima.structure import model_values
from dashboard.modelling.orders import Differencing
from dashboard.modelling.regressors.columns import regressors
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform
from dashboard.planning.driver_futures.values import bridged
from dashboard.planning.drivers.search.least_squares import f_test, granger_test, lagged, partial_out, unit_length

SIGNIFICANT = 0.05
_SEASON_P_VALUE = 0.001
_MOST_AUTOCORRELATION = 0.7


@dataclass(frozen=True)
class UnitRootTests:
    """The ADF test of a unit root, and whether the KPSS test rejects stationarity at 1%."""

    adf: TestResult | None
    kpss_rejects: bool

    @property
    def adf_rejects(self) -> bool:
        return self.adf is not None and self.adf.p_value < SIGNIFICANT

    def needs_difference(self, so_far: Differencing) -> bool:
        """A unit root makes regressions spurious, so either test calls for a first difference. A second takes both."""
        if so_far.total > 1:
            return False
        if so_far.d:
            return self.kpss_rejects and not self.adf_rejects
        return self.kpss_rejects or not self.adf_rejects


def unit_root_tests(values: Floats) -> UnitRootTests:
    known = bridged(values, 1)
    known = known[~np.isnan(known)]
    kpss = kpss_test(known)
    return UnitRootTests(adf_test(known), kpss is not None and kpss.statistic > KPSS_CRITICAL[1])


def differenced(values: Floats, differencing: Differencing) -> Floats:
    """Along the last axis, keeping positions: NaN where there is no difference."""
    result = np.full(values.shape, np.nan)
    if values.shape[-1] > differencing.lost:
        result[..., differencing.lost :] = differencing.apply(values)
    return result


@dataclass(frozen=True, eq=False)
class Stationary:
    """The differenced target. `controls` are a constant and the model's events, calendar and Fourier terms.

    `scale` is its transform in words.
    Where there is a seasonal difference, `with_seasonal_dummies` has those among its controls instead.
    """

    values: Floats
    controls: Floats
    differencing: Differencing
    tests: UnitRootTests
    scale: str
    with_seasonal_dummies: "Stationary | None" = None


def make_stationary(history: History, spec: ModelSpec) -> Stationary:
    """`spec` has its transform settled. Its orders and the history's drivers play no part."""
    levels, period, n = model_values(history, spec), history.period, len(history)
    columns = [c.values for c in regressors(history, spec.changed(constant=False), 0, n) if c.kind != "driver"]
    scale = named_transform(spec.transform, spec.power).words

    def under(differencing: Differencing) -> Stationary:
        controls = np.vstack([np.ones(n), *(differenced(column, differencing) for column in columns)])
        values = differenced(levels, differencing)
        rest, known = values.copy(), ~np.isnan(values)
        if columns and known.any():
            rest[known] = partial_out(values[known], controls[:, known])[0]
        return Stationary(values, controls, differencing, unit_root_tests(rest), scale)

    seasonal = seasonal_arima_suits(history) and len(history.known) > 3 * period
    seasonal = seasonal and (
        bool(seasonal_differences(levels, period, Log())) or _has_season(under(Differencing(1, 0, period)))
    )
    result = under(Differencing(0, int(seasonal), period))
    while result.tests.needs_difference(result.differencing) or _is_persistent(result):
        result = under(result.differencing._replace(d=result.differencing.d + 1))
    if not seasonal:
        return result
    changes = under(Differencing(1, 0, period))
    seasons = np.eye(period)[1:, np.arange(n) % period]
    controls = np.vstack([changes.controls, seasons])
    return replace(result, with_seasonal_dummies=replace(changes, controls=controls))


def feedback_test(
    stationary: Stationary, levels: Floats, longest_lag: int, within: slice = slice(None)
) -> TestResult | None:
    """Granger's test of whether the target's past helps to predict a driver.

    Two things would pass for feedback. A seasonal difference gives both series a seasonal MA term, so seasonal
    dummies take its place. And the target's lags are proxies for a true driver's older values, so the driver's own
    lags reach back as far.
    """
    form, period = stationary.with_seasonal_dummies or stationary, stationary.differencing.period
    target, driver, controls = form.values, differenced(levels, form.differencing), form.controls
    known = int(np.count_nonzero(~np.isnan(target + driver)[within]))
    if stationary.with_seasonal_dummies and known > 5 * period:
        controls = np.vstack([controls, lagged(driver, range(period, period + 1))])
    order = min(max(known // 15, 1), 4)
    own = order + min(longest_lag, known // 8)
    return granger_test(target[within], driver[within], controls[:, within], order, own)


def _is_persistent(stationary: Stationary) -> bool:
    """ADF passes one random walk in twenty, and with high autocorrelation one lag cannot be told from the next."""
    if stationary.differencing.total or stationary.tests.adf is None:
        return False
    known = ~np.isnan(stationary.values)
    rest = unit_length(partial_out(stationary.values[known], stationary.controls[:, known])[0])
    return float(rest[1:] @ rest[:-1]) > _MOST_AUTOCORRELATION


def _has_season(changes: Stationary) -> bool:
    """An F-test of seasonal means. Even a mild season, left in, would make every seasonal series look like a driver."""
    known, period = np.flatnonzero(~np.isnan(changes.values)), changes.differencing.period
    test = f_test(changes.values[known], changes.controls[:, known], np.eye(period)[:, known % period])
    return test is not None and test.p_value < _SEASON_P_VALUE
