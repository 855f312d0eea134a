"""The commands that start, stop and delete runs, and that keep a series' own model."""

from dashboard.data.series import Dataset
from dashboard.jobs import portfolios
from dashboard.planning.analysis import Analysis
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.portfolio.series_choice import chosen_series
from dashboard.planning.portfolio.spec import PortfolioSpec, kept_query
from dashboard.queries import href_of
from dashboard.storage import kept_models
from dashboard.storage.kept_models import Kept
from dashboard.web import context
from dashboard.web.plan import workbook
from dashboard.web.plan.adjusting import adjust_plan
from dashboard.web.plan.items import tell_run
from dashboard.web.portfolio.address import Setup, portfolio_path
from dashboard.web.sharing.runs import start_run
from dashboard.web.shell.commands import Arguments, Command, Done
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import editable_model


def my_kept_models(dataset: Dataset, spec: PortfolioSpec) -> dict[str, Kept]:
    return kept_models.kept_models(context.database(), context.visitor(), chosen_series(dataset, spec))


def model_to_keep(analysis: Analysis) -> Kept:
    """An automatic ARIMA is kept with its choices written out; otherwise the next run would simply choose again."""
    spec = analysis.spec
    if spec.method == "arima" and spec.order is None and (chosen := editable_model(analysis)):
        spec = spec.with_model(chosen)
    return Kept(kept_query(spec), analysis.fit.label)


def _start(given: Arguments) -> Done:
    setup = Setup.parse(given["setup"] or given["search"])
    spec = setup.spec
    kept = {name: one.model for name, one in my_kept_models(context.dataset(setup.data), spec).items()} | spec.kept
    spec = spec.changed(keep=tuple(f"{name}?{model}" for name, model in kept.items()))
    # The plan's adjustments go in the address, where they can be removed again.
    run = start_run(setup.data, spec.changed(change=(), lock=(), launch=()))
    pairs = [("run", run), ("change", spec.change), ("lock", spec.lock), ("launch", spec.launch)]
    return Done("", portfolio_path(pairs) if given["setup"] else href_of(pairs))


def _cancel(given: Arguments) -> Done:
    portfolios.cancel(context.database(), given["run"], context.visitor())
    return Done("")


def _resume(given: Arguments) -> Done:
    portfolios.resume(context.database(), given["run"], context.visitor())
    return Done("")


def _delete(given: Arguments) -> Done:
    portfolios.delete(context.database(), given["run"], context.visitor())
    return Done("The run is deleted. If it was saved, the saved version stays.", "?")


def _keep(given: Arguments) -> Done:
    address = Address.parse(given["search"])
    dataset = context.dataset(address.data)
    series, kept = find_series(dataset, address.spec.series), model_to_keep(context.analysis(dataset, address.spec))
    kept_models.keep_model(context.database(), context.visitor(), series, kept)
    return Done(f"Your later runs will use {kept.label} for “{series.name}”.")


def _forget(given: Arguments) -> Done:
    series = find_series(context.dataset(given["data"]), given["series"])
    kept_models.forget_model(context.database(), context.visitor(), series)
    return Done(f"Your later runs will treat “{series.name}” like the other series.")


COMMANDS: dict[str, Command] = {
    "start-run": _start,
    "cancel-run": _cancel,
    "resume-run": _resume,
    "delete-run": _delete,
    "adjust-plan": adjust_plan,
    "tell-run": tell_run,
    **workbook.COMMANDS,
    "keep-model": _keep,
    "forget-model": _forget,
}
