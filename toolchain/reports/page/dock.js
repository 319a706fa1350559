// The player on a narrow screen, where it is docked at the bottom, and its registers and stack can be folded away.

/* global choices, find, on, report */
/* exported setUpDock */

function setUpDock(player) {
  const TALL_WINDOW = 900;
  const button = find("#unfold", player);
  // The registers are all that there is to see of a machine. Scheme has its diagram, so there they wait for room.
  button.ariaExpanded = choices.isUnfolded ?? (!report.environment || innerHeight >= TALL_WINDOW);
  button.onclick = () => {
    choices.isUnfolded = button.ariaExpanded !== "true";
    button.ariaExpanded = choices.isUnfolded;
  };

  // The rest of the page leaves room for the dock, whatever its height.
  const { style } = document.documentElement;
  const measure = () => style.setProperty("--dock", `${button.offsetParent ? player.offsetHeight : 0}px`);
  const resizing = new ResizeObserver(() => requestAnimationFrame(measure));
  resizing.observe(player);
  on("stop", () => resizing.disconnect());
  measure();
}
