// Keeps one whole release in the browser's cache, so the page opens without a network and its
// workers always match it. The build puts RELEASE above this line.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const home = worker.registration.scope;
// Several copies of the page may share a host, each in its own folder.
const family = `gridwright ${home} `;
const cacheName = family + RELEASE.id;

/**
 * Fetches a file, and fails unless it is this release's.
 * @param {ReleaseFile} file
 */
function download({ name, integrity }) {
  return fetch(home + name, { integrity, cache: "no-cache" });
}

/** Stores the release whole, or fails and leaves the one before in charge. */
async function store() {
  const cache = await caches.open(cacheName);
  // Some hosts rewrite HTML, so it has no checksum. The query keeps a stale copy out instead.
  const page = await fetch(`${home}?release=${RELEASE.id}`, { cache: "no-cache" });
  if (!page.ok) throw new Error(`the page answered ${page.status}`);
  await cache.put(home, page);
  const needed = RELEASE.files.filter((file) => !file.onUse);
  await Promise.all(needed.map(async (file) => cache.put(home + file.name, await download(file))));
}

async function takeOver() {
  const older = (await caches.keys()).filter((name) => name.startsWith(family) && name !== cacheName);
  await Promise.all(older.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {Request} request
 * @param {ReleaseFile} [file] None for the page itself.
 */
async function answer(request, file) {
  const address = home + (file?.name ?? "");
  const cache = await caches.open(cacheName);
  const stored = await cache.match(address, { ignoreVary: true });
  if (stored || !file) return stored ?? fetch(request);
  try {
    const response = await download(file);
    await cache.put(address, response.clone());
    return response;
  } catch {
    return fetch(request);
  }
}

worker.addEventListener("install", (event) => event.waitUntil(store()));
worker.addEventListener("activate", (event) => event.waitUntil(takeOver()));
worker.addEventListener("message", (event) => event.data === "take over" && worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const address = origin + pathname;
  const file = RELEASE.files.find(({ name }) => address === home + name);
  if (event.request.method === "GET" && (file || address === home || address === `${home}index.html`)) {
    event.respondWith(answer(event.request, file));
  }
});
