// The player on a narrow screen, where it is docked at the bottom, and its registers and stack can be folded away.

/* global choices, find, on, report */
/* exported setUpDock */

function setUpDock(player) {
  const button = find("#unfold", player);
  const room = matchMedia("(height >= 900px), (width >= 800px) and (height >= 700px)");
  // The registers are most of what there is to see of a machine. Scheme has its diagram, so there they need room.
  const fold = () => (button.ariaExpanded = choices.isUnfolded ?? (room.matches || !report.environment?.runsScheme));
  button.onclick = () => {
    choices.isUnfolded = button.ariaExpanded !== "true";
    fold();
  };
  room.onchange = fold;
  on("stop", () => (room.onchange = null));
  fold();

  // The rest of the page leaves room for the dock, whatever its height.
  const { style } = document.documentElement;
  const measure = () => style.setProperty("--dock", `${button.offsetParent ? player.offsetHeight : 0}px`);
  const resizing = new ResizeObserver(() => requestAnimationFrame(measure));
  resizing.observe(player);
  on("stop", () => resizing.disconnect());
  measure();
}
