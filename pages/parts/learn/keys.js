// Page Up and Page Down, which a presenter's remote sends, turn the steps.
//
// They choose the neighbouring step's own button. Presses of "Next" that arrive during one run of the page
// would count as one, and a slider that has the focus would take these keys as a jump along its scale.

function turnStep(event) {
  const turn = { PageUp: -1, PageDown: 1 }[event.key];
  if (!turn || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  const steps = [...document.querySelectorAll(".st-key-learn_step [role=radio]")];
  steps[steps.findIndex((step) => step.ariaChecked === "true") + turn]?.click();
}

function render() {
  addEventListener("keydown", turnStep, true);
  return () => removeEventListener("keydown", turnStep, true);
}
