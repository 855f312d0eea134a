"""What the workbench shows of the portfolio that a series was opened from."""

from typing import Any

from dashboard.errors import NotFoundError
from dashboard.planning.analysis import Analysis
from dashboard.planning.dataset.lookup import find_series
from dashboard.storage import jobs
from dashboard.storage.kept_models import kept_models
from dashboard.web import context
from dashboard.web.portfolio.actions import model_to_keep
from dashboard.web.portfolio.address import portfolio_path
from dashboard.web.widgets.forms import form
from dashboard.web.widgets.parts import button_link, compact, notice
from dashboard.web.workbench.address import Address


def banner(address: Address, analysis: Analysis) -> Any:
    if not address.view.portfolio:
        return None
    try:
        job = jobs.load_job(context.database(), address.view.portfolio)
    except NotFoundError:
        return None
    series = find_series(context.dataset(address.data), address.spec.series)
    kept = kept_models(context.database(), context.visitor(), [series]).get(series.name)
    current = kept is not None and kept.model == model_to_keep(analysis).model
    if kept:
        message = f"Your later portfolio runs will use {'this model' if current else kept.label} for this series."
    else:
        message = "This series is from a portfolio. Adjust its model here, and keep it for your later runs."
    buttons = [
        button_link("← All series", portfolio_path([("run", job.id), ("tab", "series")]), ""),
        button_link("Review list", portfolio_path([("run", job.id), ("tab", "review")]), ""),
        kept is not None
        and form([], "Forget it", command="forget-model", danger=True, data=address.data, series=series.name),
        not current and form([], "Keep this model", command="keep-model"),
    ]
    return notice(message, *compact(buttons))
