"""The workbench's address: which data set, the specification, and what is being looked at. Its keys are public."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

from pydantic import ConfigDict

from dashboard.data.samples import FIRST_SAMPLE
from dashboard.modelling.methods.catalogue import METHODS, under_method
from dashboard.modelling.spec import MethodName, ModelSpec
from dashboard.planning.spec import AnalysisSpec
from dashboard.queries import from_query, keys_in, query_of, to_pairs
from dashboard.web.workbench.compare_tab.view import CompareView
from dashboard.web.workbench.drivers_tab.view import DriversView
from dashboard.web.workbench.target_tab.view import TargetView


class View(CompareView, DriversView, TargetView):
    """What changes the picture but not the forecast."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    tab: Literal["data", "identify", "model", "forecast", "compare", "drivers", "target"] = "forecast"
    fit: Literal["all", "training"] = "all"
    show: Literal["recorded", "treated", "cleaned", "adjusted"] = "recorded"
    history: Literal["recent", "all"] = "recent"
    saved: str | None = None
    portfolio: str | None = None


@lru_cache(maxsize=16)  # most links of a view differ only in what they look at
def _query(data: str, spec: AnalysisSpec) -> str:
    return query_of([("data", data), *spec.to_pairs()])


@dataclass(frozen=True)
class Address:
    data: str
    spec: AnalysisSpec
    view: View

    @classmethod
    def parse(cls, query: str) -> "Address":
        return cls(cls.data_in(query), from_query(AnalysisSpec, query), from_query(View, query))

    @staticmethod
    def data_in(query: str) -> str:
        """The data set's id, even where the rest of the address is at fault."""
        return keys_in(query).get("data", FIRST_SAMPLE)

    @property
    def href(self) -> str:
        query, looks = _query(self.data, self.spec), query_of(to_pairs(self.view))
        return f"?{query}&{looks}" if looks else f"?{query}"

    def changed(self, **changes: Any) -> "Address":
        """With other values for fields of the specification or of the view."""
        looks = {name: changes.pop(name) for name in list(changes) if name in View.model_fields}
        return replace(self, spec=self.spec.changed(**changes), view=self.view.model_copy(update=looks))

    def with_model(self, model: ModelSpec) -> "Address":
        return replace(self, spec=self.spec.with_model(model))

    def with_spec(self, spec: AnalysisSpec) -> "Address":
        return replace(self, spec=spec)

    def recommended(self) -> "Address":
        """It treats every finding unasked, so that need no longer be said."""
        treat = None if self.spec.treat == ("all",) else self.spec.treat
        return self.with_method("combination").changed(treat=treat)

    def with_arima(self, model: ModelSpec) -> "Address":
        """From the blend, this leads to its ARIMA member with the same findings treated."""
        return replace(self, spec=self.spec.as_arima().with_model(model))

    def with_method(self, method: MethodName) -> "Address":
        address = self.with_model(under_method(self.spec, method))
        return address if METHODS[method].takes_drivers else address.changed(driver=())
