// Takes a file out of the uploader once the server has read it, and reports those that never got there.
const REMOVE = '[data-testid="stFileChipDeleteBtn"] button';
const memory = (window.zcUploader ??= { removed: new Set(), refused: [] });

const chips = (kind) => [...document.querySelectorAll(`[data-testid="stFileChip"]${kind}`)];
const nameOf = (chip) => chip.querySelector('[data-testid="stFileChipName"]').title;

export default function ({ data, setStateValue }) {
  for (const [key, name] of Object.entries(data.taken)) {
    const chip = chips(':not([aria-invalid], :has([data-testid="stFileChipIconSpinner"]))').find(
      (each) => nameOf(each) === name,
    );
    if (chip && !memory.removed.has(key)) {
      memory.removed.add(key);
      chip.querySelector(REMOVE).click();
    }
  }

  const answer = (refused) => setStateValue("answer", (memory.refused = refused));
  const reportRefused = () => {
    for (const chip of chips("[aria-invalid]")) {
      const [name, reason] = [nameOf(chip), chip.querySelector('[role="alert"]').textContent];
      answer([...memory.refused.filter((each) => each.name !== name), { name, reason, at: Date.now() }]);
      chip.querySelector(REMOVE).click();
    }
  };
  const forgetRefused = (event) => {
    if (memory.refused.length && event.target.closest?.('[data-testid="stFileUploader"]')) answer([]);
  };

  memory.listening?.abort();
  const { signal } = (memory.listening = new AbortController());
  const observer = new MutationObserver(reportRefused);
  const sidebar = document.querySelector('[data-testid="stSidebar"]') ?? document.body;
  observer.observe(sidebar, { subtree: true, childList: true });
  signal.addEventListener("abort", () => observer.disconnect());
  for (const kind of ["change", "drop"]) document.addEventListener(kind, forgetRefused, { capture: true, signal });
  reportRefused();
}
