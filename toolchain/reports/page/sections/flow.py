"""Each procedure's control-flow graph, with the whole graph and the call graph if they are small enough to read."""

from typing import Any

from toolchain.reports.page.study import Study
from toolchain.reports.pictures.charts import chart_picture
from toolchain.reports.pictures.flow import FlowCharts

_MOST_CALLS = 300


def data(study: Study) -> dict[str, Any]:
    analysed = study.analysed
    charts, several = FlowCharts(analysed, counts=study.counts), len(analysed.procedures) > 1
    return {
        "procedures": [chart_picture(charts.procedure(each)).element() for each in analysed.procedures],
        "whole": chart_picture(charts.whole()).element() if several and charts.fits_together else None,
        "calls": chart_picture(charts.calls()).element() if several and len(analysed.calls) <= _MOST_CALLS else None,
        "startsWhole": not analysed.subject.is_compiled,
    }
