"""The gallery's picture of a viscous flow and of a plasma."""

from figures.studio import field, panels, save, solve


def draw_physics() -> None:
    figure, (tube, sheet) = panels(2, height=2.4)
    field(tube, solve("euler-viscous-shock-tube").frame)
    tube.set(title="euler-viscous-shock-tube", xlim=(0.4, 1), ylim=(0, 0.3))
    field(sheet, solve("two-fluid-gem").frame, "v3_e")
    sheet.set(title="two-fluid-gem")
    save(figure, "physics")


if __name__ == "__main__":
    draw_physics()
