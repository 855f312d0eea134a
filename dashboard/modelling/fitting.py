"""The way in: treat a history's findings, and hand it to whichever method the specification names."""

from dataclasses import replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.findings.examination import treatment_for
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.history import Driver, History
from dashboard.modelling.methods.blend.recommended import is_plain
from dashboard.modelling.methods.catalogue import COMMON_SETTINGS, METHODS
from dashboard.modelling.methods.fit_cache import shared
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.treatment import Treatment
from dashboard.modelling.words import counted, listed

_LARGEST_VALUE, _SMALLEST_VALUE = 1e100, 1e-100


def fit(history: History, spec: ModelSpec) -> Fit:
    """Fit the specification's method, with a note on anything given that the method has no use for."""
    _require_usable(history, borrows=spec.method == "combination" and is_plain(history, spec) and bool(history.lesson))
    method = METHODS[spec.method]
    given = spec.model_dump(include=set(ModelSpec.model_fields), exclude_defaults=True)
    unused = [name for name in given if name not in method.settings | COMMON_SETTINGS]
    if spec.power is not None and spec.transform != "boxcox":
        unused.append("power")
    model = ModelSpec().changed(**{name: getattr(spec, name) for name in given if name not in unused})
    unused = ["power without the Box-Cox transform" if name == "power" else name.replace("_", " ") for name in unused]
    if history.drivers and not method.takes_drivers:
        unused += [f"the driver “{driver.name}”" for driver in history.drivers]
        history = replace(history, drivers=())
    treatment = treatment_for(history, spec)
    model = model.changed(transform=treatment.transform or model.transform)
    result = shared(method.fit, treatment.prepare(without_excluded(history, model)), model)
    result = replace(result, spec=result.spec.changed(bands=spec.bands or result.spec.bands), treatment=treatment)
    if not unused:
        return result
    note = f"{method.title} has no use for these settings, so they were ignored: {listed(unused)}."
    return replace(result, choice_notes=(*result.choice_notes, note))


def refit(fitted: Fit, history: History, spec: ModelSpec) -> Fit:
    """The same choices on other data, which are examined afresh. A finding that changes the scale reopens them."""
    history = fitted.as_used(history)
    treatment = treatment_for(history, spec)
    if treatment.transform != fitted.treatment.transform:
        return fit(history, spec)
    return replace(fitted.refit(treatment.prepare(without_excluded(history, spec))), treatment=treatment)


def carry(fitted: Fit, history: History, spec: ModelSpec, *, estimate: bool = False) -> Fit:
    """A kept model on newer data. What happened is found afresh; its scale is part of it."""
    history = fitted.as_used(history)
    fresh = [finding for finding in treatment_for(history, spec).findings if not finding.transform]
    treatment = Treatment((*(finding for finding in fitted.treatment.findings if finding.transform), *fresh))
    prepared = treatment.prepare(without_excluded(history, spec))
    # It is first moved to the newer values, which would otherwise reopen a combination's choices.
    moved = fitted.apply(prepared)
    return replace(moved.refit(prepared) if estimate else moved, treatment=treatment)


def with_drivers(fitted: Fit, drivers: tuple[Driver, ...]) -> Fit:
    """`drivers` run from the start of the series, which a treatment may have cut off."""
    start = fitted.history.offset
    return fitted.with_drivers(History(np.empty(0), drivers=drivers).window(start, start).drivers)


def _require_usable(history: History, *, borrows: bool) -> None:
    """With a season to borrow, one value is enough to set a level."""
    known = history.known
    if len(known) < FEWEST_VALUES and not borrows:
        raise InputError(
            f"There {'is' if len(known) == 1 else 'are'} only {counted(len(known), 'value')} to learn from, and a "
            f"forecast needs at least {FEWEST_VALUES}. Use a longer date range or a shorter holdout, or add data."
        )
    size = float(np.abs(known).max())
    if size > _LARGEST_VALUE or 0 < size < _SMALLEST_VALUE:
        raise InputError(f"Values of size {size:.1e} are beyond what can be computed with. Change the series' unit.")
