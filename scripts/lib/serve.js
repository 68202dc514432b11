// node scripts/lib/serve.js FOLDER PORT

import { serve } from "./static-server.js";

const [folder = "dist", port = "8080"] = process.argv.slice(2);
try {
  const { url } = await serve(folder, Number(port));
  console.log(`Gridwright is at ${url} (Ctrl-C ends it)`);
} catch (error) {
  console.error(`error: cannot serve on port ${port}; set PORT to another (${error})`);
  process.exitCode = 1;
}
