"""All subjects, in the order in which their mechanisms are assessed and shown."""

from importlib import import_module, util

from dijkvak.subjects.subject import Subject

NAMES = ("piping", "grass", "flow_slide", "liner", "stability", "regional", "assembly")
SUBJECTS: tuple[Subject, ...] = tuple(
    import_module(f"{__name__}.{name}").SUBJECT
    for name in NAMES
    if util.find_spec(f"{__name__}.{name}")
)
MECHANISMS = tuple(mechanism for subject in SUBJECTS for mechanism in subject.mechanisms)
MODELS = {model.name: model for subject in SUBJECTS for model in subject.models}
