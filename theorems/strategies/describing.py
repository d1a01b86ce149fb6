"""A parameter set as text."""

from symbolic.model import Example, JumpLaw, Model
from symbolic.printing.text import plain


def described(example: Example, model: Model, at_point: bool = False) -> dict[str, str]:
    """Each value by its name. With `at_point` the start is a point of the domain, and named as such."""
    values = {name: str(size) for name, size in example.sizes}
    values |= {name.name: plain(value) for name, value in example.values.items()}
    values |= {name: _law(law) for name, law in example.laws.items()}
    return values | {x.name if at_point else f"{x}(0)": plain(example.start[x]) for x in model.states}


def _law(law: JumpLaw) -> str:
    arguments = ", ".join(map(plain, law.arguments))
    return (
        f"rate {plain(law.rate)}, mark {arguments if law.mark == 'constant' else f'{law.mark}({arguments})'}"
    )
