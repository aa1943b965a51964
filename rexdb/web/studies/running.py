"""From a study's URL to its result, for the page, the reports and the saved studies."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from werkzeug.datastructures import MultiDict

from rexdb.errors import Invalid, Refusal
from rexdb.reports.analyses.common import notes_json
from rexdb.reports.layout import Layout
from rexdb.studies.source import Source
from rexdb.web.studies.answering import ANSWERS, Answer, Asked
from rexdb.web.studies.forms import Arguments, study_form
from rexdb.web.studies.questions import Question, question_named
from rexdb.web.studies.subjects import subject_of
from rexdb.web.studies.wording import reworded, reworded_layout


class NoAnswer(Refusal):
    """The choices are sound, but these lives cannot answer the question."""


@dataclass(frozen=True)
class Ran:
    source: Source
    layout: Layout
    question: Question
    answer: Answer

    @cached_property
    def document(self) -> dict[str, Any]:
        """The command's JSON, with the question and a note for each thing assumed."""
        document = self.answer.as_json(self.answer.study)
        notes = [*notes_json(self.answer.assumed), *document["notes"]]
        return {"question": self.question.code, **document, "notes": notes}


class Choices:
    """A URL's arguments, read into the form of their question and subject."""

    def __init__(self, arguments: Arguments) -> None:
        # A form sends its empty fields too. The median is the position unless another is named.
        given = [
            (name, value)
            for name, value in arguments.items(multi=True)
            if value.strip() and name != "csrf_token" and (name, value) != ("position", "median")
        ]
        self.arguments: Arguments = MultiDict(given)
        self.question = question_named(self.arguments.get("question", "life"))
        self.subject = subject_of(self.arguments)
        fields = self.subject.fields(competing=self.question.code != "compare")
        self.form = study_form(self.arguments, self.question, self.subject.facets, fields)

    def check(self) -> None:
        self.form.require_valid()

    def run(self) -> Ran:
        """Of a form that is valid."""
        form = self.form
        try:
            source = self.subject.source(form)
            answer = ANSWERS[self.question.code](Asked(self.arguments, form, self.subject, source))
        except Invalid as fault:
            said = reworded(str(fault), form)
            # `by` is blamed where the lives form a single group.
            raise NoAnswer(said) if fault.field == "by" else Invalid(fault.field, said) from None
        except Refusal as refusal:
            raise NoAnswer(reworded(str(refusal), form)) from None
        layout = reworded_layout(answer.lay_out(answer.study), form)
        layout = replace(layout, notes=[*answer.assumed, *layout.notes])
        return Ran(source, layout, self.question, answer)


def run(arguments: Arguments) -> Ran:
    choices = Choices(arguments)
    choices.check()
    return choices.run()
