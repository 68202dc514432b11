// Starts the service worker, and moves to a new release: at once if the visitor has not touched
// the page yet, otherwise when they choose to.

let touched = false;
for (const kind of ["pointerdown", "keydown", "drop"]) {
  addEventListener(kind, () => (touched = true), { capture: true, once: true });
}

/** @param {() => void} move */
function offer(move) {
  if (!touched) return move();
  document.querySelector(".new-release")?.remove();
  const notice = Object.assign(document.createElement("p"), { className: "new-release", role: "status" });
  /** @type {(textContent: string, onclick: () => void) => HTMLElement} */
  const button = (textContent, onclick) => Object.assign(document.createElement("button"), { textContent, onclick });
  notice.append(
    "A new release is ready.",
    button("Reload", move),
    button("Later", () => notice.remove()),
  );
  document.body.append(notice);
}

async function register() {
  const workers = navigator.serviceWorker;
  let controlled = Boolean(workers.controller);
  workers.addEventListener("controllerchange", () => {
    if (controlled) offer(() => location.reload());
    controlled = true;
  });

  const registration = await workers.register("service-worker.js", { updateViaCache: "none" });
  const offerWaiting = () => {
    if (!registration.waiting || !controlled) return;
    offer(() => {
      touched = false;
      registration.waiting?.postMessage("take over");
    });
  };
  const watchInstalling = () => registration.installing?.addEventListener("statechange", offerWaiting);
  registration.addEventListener("updatefound", watchInstalling);
  watchInstalling();
  offerWaiting();
  await registration.update();
}

// Without a service worker (plain http, blocked storage, no network) the page works all the same.
addEventListener("load", () => register().catch(() => {}));
