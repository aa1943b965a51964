// Has a large fleet counted again while its last figures are being read, and then shows the new.
(() => {
  const form = document.getElementById("counted");
  const said = form.querySelector("[role=status]");
  const body = new FormData(form);
  body.set("unasked", "yes");

  async function ask() {
    const answer = await fetch(form.action, { method: "POST", body });
    const { figures } = await answer.json();
    if (figures === "stored") location.replace(form.action);
    else if (figures === "counting") setTimeout(start, 10000);
    else said.hidden = true;
  }

  function start() {
    said.hidden = false;
    ask().catch(() => { said.hidden = true; });
  }

  start();
})();
