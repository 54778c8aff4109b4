"""Job: the norm of the state along the frame, against the theorem's C."""

import sys

from plots.common import GUIDE, figure, look
from runs.tables import read_table


def main(pdf: str, states_file: str) -> None:
    states = read_table(states_file)
    bound = states.attrs["state_bound"]
    with figure(pdf, (7.6, 3.6)) as fig:
        panels = fig.subplots(1, 2, sharey=True, squeeze=False)[0]
        for ax, (inputs, rows) in zip(panels, states.groupby("inputs", sort=False), strict=True):
            for i, (order, run) in enumerate(rows.groupby("order")):
                style = look(i)
                ax.scatter(run.n, run.norm, 2, style["color"], alpha=0.25, lw=0, rasterized=True)
                label = f"order {order}: largest so far, reaching {run.norm.max():.3f}"
                ax.plot(run.n, run.norm.cummax(), label=label, **style | {"marker": ""})
            ax.axhline(bound, linestyle=":", **GUIDE)
            ax.text(0, bound + 0.03, f"$C$ = {bound:.3f}")
            ax.set(title=inputs, xlabel="step $n$", ylim=(0, 1.1 * max(bound, states.norm.max())))
            ax.legend(loc="upper left", bbox_to_anchor=(0, 0.9))
        panels[0].set_ylabel(r"state norm $\|v_n\|$")


if __name__ == "__main__":
    main(*sys.argv[1:])
