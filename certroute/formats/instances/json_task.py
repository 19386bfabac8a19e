"""A task in JSON: a certificate's ``instance`` member, standing alone."""

import json

from certroute.checker import RejectedError, Task
from certroute.errors import InputError
from certroute.formats.files.exact_json import Json
from certroute.model.contents import Contents
from certroute.model.instance import Instance

FORMAT = "certroute-instance"


def dumps(task: Task) -> str:
    """Write any task. Each number is an integer."""
    return json.dumps({"format": FORMAT, **task.document}) + "\n"


def parse(document: Json) -> Contents:
    """Read what :func:`dumps` writes. All of its constraints apply."""
    members = {key: value for key, value in document.members().items() if key != "format"}
    try:
        task = Task(members)
    except RejectedError as error:
        raise InputError(str(error)) from None
    return Instance.from_task(task)._contents
