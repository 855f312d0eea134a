"""A model estimated just well enough to weigh it against others: no standard errors, residual series or notes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Criteria
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.equation import Equation
from dashboard.modelling.methods.arima.estimation.covariance import covariance
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimator, Optimum
from dashboard.modelling.methods.arima.estimation.sample import Sample
from dashboard.modelling.methods.arima.structure import make_sample, model_values, structure, with_structure
from dashboard.modelling.orders import Differencing, Terms, arima_label
from dashboard.modelling.spec import ModelSpec

_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Draft:
    history: History
    spec: ModelSpec
    sample: Sample
    optimum: Optimum

    @property
    def terms(self) -> Terms:
        return self.optimum.terms

    @property
    def differencing(self) -> Differencing:
        return self.sample.differencing

    @property
    def name(self) -> str:
        return arima_label(self.terms, self.differencing)

    @property
    def criteria(self) -> Criteria:
        return self.sample.criteria(self.terms, self.optimum.deviance)

    @property
    def spare(self) -> int:
        """The residual degrees of freedom."""
        return self.criteria.observations - self.criteria.parameters

    def changed(self, **changes: Any) -> "Draft":
        """The same orders with other regressors, climbed from this optimum."""
        return draft(self.history, self.spec.changed(**changes), self.optimum.point)

    def with_terms(self, terms: Terms, start: Floats | None = None) -> "Draft":
        """The same regressors with other AR and MA terms."""
        spec = with_structure(self.spec, terms, self.differencing)
        return Draft(self.history, spec, self.sample, _climb(self.sample, terms, start))

    @cached_property
    def _regression(self) -> tuple[Floats, Floats, float]:
        return self.sample.regression(self.terms, self.optimum.coefficients)

    @cached_property
    def equation(self) -> Equation:
        slopes, _, variance = self._regression
        named = {column.name: float(slope) for column, slope in zip(self.sample.regressors, slopes, strict=True)}
        return Equation(self.terms, self.differencing, self.optimum.coefficients, named, variance)

    def slope_t(self) -> dict[str, float]:
        """The t-statistic of each regressor, with the ARMA coefficients taken as known."""
        slopes, spread, _ = self._regression
        return dict(zip(self.equation.slopes, (slopes / np.sqrt(np.diag(spread))).tolist(), strict=True))

    def arma_t(self) -> dict[str, float]:
        """The t-statistic of each ARMA coefficient; zero where the likelihood has no clear peak."""
        estimates = self.optimum.coefficients
        variances = np.diag(covariance(self.sample, self.terms, estimates))[: len(estimates)]
        return dict(zip(self.terms.names, np.nan_to_num(estimates / np.sqrt(variances)).tolist(), strict=True))

    def residuals(self) -> Floats:
        """Scaled to a common variance, and NaN where none exists."""
        errors, variances = self.one_step()
        return errors / np.sqrt(variances)

    def one_step(self) -> tuple[Floats, Floats]:
        """Each period's forecast error on the model's scale, NaN where there is none, and its relative variance."""
        values = self.linearised(but=None)
        predictions, variances = self.equation.predict(values, np.zeros(len(values)))
        return values - predictions, variances

    def linearised(self, but: str | None = "constant") -> Floats:
        """The series on the model's scale without its regression effects, except those of one kind."""
        columns = [column for column in self.sample.regressors if column.kind != but]
        return model_values(self.history, self.spec) - sum(self.equation.slopes[c.name] * c.values for c in columns)


def draft(history: History, spec: ModelSpec, start: Floats | None = None) -> Draft:
    sample = make_sample(history, spec)
    return Draft(history, spec, sample, _climb(sample, structure(spec, history.period)[0], start))


def shared_bic_gain(model: Draft, rival: Draft) -> tuple[float, int]:
    """How much lower the rival's BIC is over the periods that both forecast, and their number.

    Each likelihood is of the same values given the earlier ones, so the two may difference differently.
    """
    steps = [model.one_step(), rival.one_step()]
    shared = ~np.isnan(steps[0][0] + steps[1][0])
    n = int(shared.sum())
    first, second = (
        n * np.log(np.mean(errors[shared] ** 2 / variances[shared])) + np.log(variances[shared]).sum()
        for errors, variances in steps
    )
    return float(first - second + np.log(n) * (model.criteria.parameters - rival.criteria.parameters)), n


def _climb(sample: Sample, terms: Terms, start: Floats | None) -> Optimum:
    if sample.exact:
        return Optimum(terms, np.zeros(terms.size), -np.inf, True)
    return Estimator(sample).climb(terms, np.zeros(terms.size) if start is None else start, tolerance=_TOLERANCE)
