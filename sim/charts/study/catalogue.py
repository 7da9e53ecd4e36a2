"""Which chart each view of a study is."""

from sim.charts.chart import Chart
from sim.charts.study.curves import fitted_chart, raw_chart
from sim.charts.study.results import heat_map, law_chart, ranking_chart
from sim.charts.study.views import StudyView
from sim.scenario.derived import has_disease
from sim.studies.sweeps.laws import Range
from sim.studies.sweeps.study import Study, with_real_times


def study_views(study: Study) -> list[StudyView]:
    if study.design.method != "grid":
        return [StudyView.RANKING]
    views = list(StudyView)[1 if len(study.design.axes) == 2 else 2 :]
    return views if has_disease(study.scenario) else views[: views.index(StudyView.RAW) + 1]


def study_chart(study: Study, view: StudyView, quantity: str, within: Range | None = None) -> Chart:
    if not study.points:
        return Chart("", "", why_empty="The figure appears with the first finished point.")
    study = with_real_times(study)
    if view is StudyView.RANKING:
        return ranking_chart(study, quantity)
    if view is StudyView.HEAT_MAP:
        return heat_map(study, quantity)
    if view is StudyView.LAW:
        return law_chart(study, quantity, within)
    return raw_chart(study) if view is StudyView.RAW else fitted_chart(study, view)
