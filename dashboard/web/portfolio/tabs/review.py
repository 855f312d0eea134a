"""The series that need a person."""

from typing import Any

from dashboard.exports.subjects.portfolio.record import review_record
from dashboard.exports.subjects.portfolio.tables import review_tables
from dashboard.web.plan.items import relations_card
from dashboard.web.portfolio.run import Run
from dashboard.web.portfolio.tabs.absent import so_far
from dashboard.web.widgets.forms import Field, amount, form
from dashboard.web.widgets.parts import card, footnote, lead


def render(run: Run) -> list[Any]:
    tables, spec, usual = review_tables(review_record(run.review)), run.spec, run.job.spec

    def listing(title: str, none: str) -> Any:
        return run.linked(title, tables[title]) if tables[title].rows else footnote(none)

    def threshold(name: str, label: str, explain: str) -> Field:
        return amount(name, label, least=0, placeholder=f"{getattr(usual, name):g}", help=explain)

    thresholds = [
        threshold("key_error", "Error above, %", "A key series missed its holdout by more than this."),
        threshold(
            "key_weight", "Weight, times the average", "It also weighs at least this many times its group's average."
        ),
        run.group_field("Each series is weighed against the others in its group."),
    ]
    weight = "its last value before the holdout" + (", times its unit cost," if spec.cost else "")
    far = threshold("far", "Change above, %", "The change on last year that is worth a look.")
    return [
        card(
            "Concerns: review these first",
            lead(run.review.summary),
            so_far(run),
            listing("Concerns", ""),
            explain="Each has a reason and a next step, and the largest series come first. Noise alone is no concern.",
        ),
        relations_card(run),
        card(
            "Large and hard to forecast",
            form(thresholds),
            listing("Key series", "None at these thresholds. Lower them to see the nearest."),
            footnote(
                f"A series' weight is {weight} as a share of its group's.",
                "Series that are totals of others have none." if run.job.outline["totals"] else None,
            ),
            explain="Time spent on a large series that forecasts badly does most for the whole.",
        ),
        card("Failed", listing("Failed", ""), explain="These have no forecast. The rest went on without them.")
        if run.review.failed
        else None,
        card(
            "Far from last year",
            form([far]),
            listing("Far from last year", f"No forecast is more than {spec.far:g}% from last year."),
            explain="The coming year's forecast against the same periods a year earlier. "
            "It may be right, but someone will ask.",
        ),
    ]
