// Every worker starts here. Its first message brings a module that is already compiled, so all
// workers share one download and one compilation. The module's main() takes over `onmessage`.

/* global wasm_bindgen */

// As in start.js.
Object.assign(self, { releaseQuery: location.search });

/** @param {MessageEvent<[string, WebAssembly.Module]>} event */
self.onmessage = ({ data: [name, module] }) => {
  importScripts(`${name}.js${location.search}`);
  // @ts-expect-error The script above defines it.
  wasm_bindgen.initSync({ module });
};

// A trap inside a promise must reach the page like any other.
self.onunhandledrejection = (event) => {
  throw event.reason;
};
