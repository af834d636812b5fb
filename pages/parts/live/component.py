"""Mount the script and the style sheet of one name in this folder."""

import json
from pathlib import Path
from typing import Any

from plotly.utils import PlotlyJSONEncoder

from pages.parts.internals import component

HERE = Path(__file__).parent


def mount(name: str, key: str, data: dict[str, Any], *helpers: str, **options: Any) -> None:
    """The script gets `data` as bytes of JSON, which Streamlit passes on without going through them."""
    scripts = (HERE / f"{each}.js" for each in (name, *helpers))
    show = component(f"zc_{name}", *scripts, style=HERE / f"{name}.css")
    show(key=key, data=to_json(data).encode(), **options)


def to_json(data: dict[str, Any]) -> str:
    try:
        return json.dumps(data, allow_nan=False)
    except (TypeError, ValueError):  # NumPy's own numbers, or NaN, which the slower encoder knows
        return json.dumps(data, cls=PlotlyJSONEncoder)


def numbers(sent: object, count: int) -> list[float] | None:
    """What a browser sent, if it is a list of that many finite numbers."""
    if not isinstance(sent, list) or len(sent) != count:
        return None
    finite = all(isinstance(each, int | float) and abs(each) < 1e300 for each in sent)
    return sorted(map(float, sent)) if finite else None
