"""How many use a building. Its own people and a day's visitors are never one number."""

from typing import Any

from desktop_app.core.document import Document
from desktop_app.widgets.form.fields import SliderField
from desktop_app.widgets.parts import tooltip
from sim.scenario.group_sizes import resized, sizes_of
from sim.scenario.words import listed

_HELP = {
    False: ("People", "Those who work, learn or live there. It scales their groups alike."),
    True: ("Visitors a day", "New people each day. It scales their groups alike."),
}


class PeopleField(SliderField):
    def __init__(self, document: Document, key: str, *, visitors: bool = False) -> None:
        self._of_visitors = visitors
        self._proportions: dict[int, int] = {}
        """The sizes that it scales. Scaling its own results would add their rounding up."""
        self._scaled: dict[int, int] = {}
        super().__init__(document, key)
        self.caption.setText(name := _HELP[visitors][0])
        for control in (self.box, self.slider):
            control.setAccessibleName(name)
        self.visitors = None if visitors else PeopleField(document, key, visitors=True)
        if self.visitors:
            self.column.addWidget(self.visitors)

    def refresh(self) -> None:
        super().refresh()
        for part in (self.caption, self.box, self.slider):
            part.setVisible(bool(self._sizes()))
        if self.visitors:
            self.visitors.setVisible(bool(self.visitors._sizes()))
            self.visitors.refresh()

    def _explain(self) -> None:
        name, explanation = _HELP[self._of_visitors]
        self.setToolTip(tooltip(name, "", explanation))

    def _sizes(self) -> dict[int, int]:
        return sizes_of(self._document.scenario.groups, visitors=self._of_visitors)

    def _value(self) -> int:
        return sum(self._sizes().values())

    def _set(self, value: Any, gesture: object = None) -> None:
        if self._sizes() != self._scaled:
            self._proportions = self._sizes()
        self._scaled, groups = resized(self._proportions, value), self._document.scenario.groups
        sizes = [f"{groups[place].name} {size}" for place, size in self._scaled.items()]
        self._document.edit(
            {f"groups.{place + 1}.size": size for place, size in self._scaled.items()},
            gesture=gesture,
            text=f"change of {self.caption.text().lower()}",
            note=f"That makes {listed(sizes)}." if len(sizes) > 1 else "",
        )
