// The ticket to this tab's work stays in the tab's own storage: never in the address, and never in a cookie.
const KEY = "zc-lab-ticket";

function render({ data, setStateValue }) {
  if (data.question) {
    setStateValue("answer", { ...held(), question: data.question });
    return;
  }
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ticket: data.ticket, files: data.files, lot: data.lot }));
    document.cookie = `${data.cookie}=1; path=/; SameSite=Lax; max-age=31536000`;
  } catch {
    // Storage is forbidden in this browser, so the work lasts only as long as the connection.
  }
}

function held() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}
