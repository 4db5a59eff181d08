"""The chart for a notebook. One that is not trusted drops the frame and the style, and so shows the picture."""

import base64
import html
from typing import Any

from ..model.instance import Instance
from ..model.whole_numbers import Integers
from .chart import chart, chart_data, document

WIDTH, LANE, MARGIN, LETTER = 900, 34, 100, 6.6  # pixels
MOST_BARS = 5000


def notebook_chart(jobs: Instance, schedule: list[int], order: list[int], ends: Integers) -> str:
    plan = chart_data(jobs, schedule, order, ends)
    page = html.escape(document("Gantt chart", chart(plan))).replace("$", "&#36;")
    style = f"width:100%;height:{320 + 56 * min(len(jobs.machines), 12)}px;border:0"
    picture = base64.b64encode(_picture(plan).encode()).decode()
    return (
        "<style>iframe.twt-bnb + img { display: none !important; }</style>"
        f'<iframe class="twt-bnb" title="Gantt chart" sandbox="allow-scripts" srcdoc="{page}" style="{style}"></iframe>'
        f'<img alt="Gantt chart" src="data:image/svg+xml;base64,{picture}">'
    )


def _picture(plan: dict[str, Any]) -> str:
    jobs, column, height = plan["jobs"], plan["columns"][plan["colouring"]], LANE * len(plan["lanes"])
    first, last = min(jobs, key=lambda job: job["span"][0]), max(jobs, key=lambda job: job["span"][1])
    left = MARGIN if any(plan["lanes"]) else 0
    scale = (WIDTH - left) / (last["span"][1] - first["span"][0] or 1)
    parts = [_text(name, 0, LANE * lane + 18, left) for lane, name in enumerate(plan["lanes"])]
    for job, value in list(zip(jobs, column["of"], strict=True))[:: -(-len(jobs) // MOST_BARS)]:
        (start, end), y, (colour, _, ink) = job["span"], LANE * job["lane"], column["fills"][value]
        x, width = left + (start - first["span"][0]) * scale, max((end - start) * scale, 0.5)
        bar = f'<rect x="{x:.1f}" width="{width:.1f}"'
        parts.append(f'{bar} y="{y + 2}" height="24" fill="{colour}" stroke="#666" stroke-width="0.3"/>')
        parts.append(f'{bar} y="{y + 28}" height="3" fill="#b3261e"/>' * bool(job["late"]))
        parts.append(_text(job["label"], x + 2, y + 18, width - 3, f' fill="{ink}"'))
    parts.append(_text(first["times"][0], left, height + 14, WIDTH))
    parts.append(_text(last["times"][1], WIDTH, height + 14, WIDTH, ' text-anchor="end"'))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height + 20}" font-family="sans-serif" '
        f'font-size="12" style="background:#fff">{"".join(parts)}</svg>'
    )


def _text(text: str, x: float, y: float, width: float, more: str = "") -> str:
    room = int(width / LETTER)
    text = text if len(text) <= room else "…" + text[1 - room :] if room > 2 else ""
    return f'<text x="{x:.1f}" y="{y}"{more}>{html.escape(text)}</text>' * bool(text)
