// Runs the C# core off the page's thread. Each message gets one answer, in order.
import * as media from "./media.js";

/** @type {Core} */
let core;

/** @type {string | null} */
let style = null;

/** @param {string} url */
async function get(url) {
  const response = await fetch(new URL(url, import.meta.url), { cache: "no-cache" });
  if (!response.ok) throw new Error(`${url} is missing from the site. Upload the whole folder.`);
  return response;
}

/** @param {SiteFile} file */
async function download({ url, path }) {
  return { path, bytes: new Uint8Array(await (await get(url)).arrayBuffer()) };
}

/** @param {string[]} leftOut */
async function startRuntime(leftOut) {
  const { dotnet } = await import(new URL("runtime/dotnet.js", import.meta.url).href);
  const onConfigLoaded = (/** @type {{ resources: Record<string, { name: string }[]> }} */ { resources }) => {
    for (const list of ["coreAssembly", "assembly"])
      resources[list] = resources[list]?.filter(({ name }) => !leftOut.includes(name));
  };
  const runtime = await dotnet.withModuleConfig({ onConfigLoaded }).create();
  runtime.setModuleImports("media", { ...media });
  return (await runtime.getAssemblyExports("Overlens.Web")).Overlens.Web.Exports;
}

/** @param {Site} site */
async function open(site) {
  const [exports, files] = await Promise.all([startRuntime(site.leftOut), Promise.all(site.files.map(download))]);
  core = exports;
  for (const { path, bytes } of files) core.AddFile(path, bytes);
  style = site.style;
  const load = () => core.Open(site.scene, site.camera?.path ?? null, style);
  const faintColors = (/** @type {string} */ digest) =>
    digest in site.faintColors ? get(site.faintColors[digest]).then(response => response.blob()) : undefined;
  let warnings = load();
  if (await media.finishDecoding(faintColors)) warnings = load();

  // The scene has its own copies now. Only the style's paper is read again, when that style is chosen anew.
  media.keepOnly(() => core.SetStyle(style));
  return warnings;
}

/** @param {Shot} shot @returns {Drawn} */
function draw({ image, time, turn, style: wanted, calibrated, tap }) {
  const start = performance.now(), bytes = new Uint8Array(image.data.buffer);
  if (wanted !== style) core.SetStyle(style = wanted);
  const pixels = core.Pixels(image.width, image.height, calibrated);
  pixels.set(bytes);
  if (tap) core.Tap(...tap);
  const { markers } = JSON.parse(core.Process(time, turn));
  pixels.copyTo(bytes);
  return { image, markers, calibrated: core.IsCalibrated(), milliseconds: performance.now() - start };
}

// The runtime takes a worker with an onmessage for one of its own threads, and never starts.
addEventListener("message", async ({ data }) => {
  try {
    if (data.site) postMessage({ result: await open(data.site) });
    else postMessage({ result: draw(data.shot) }, { transfer: [data.shot.image.data.buffer] });
  } catch (error) {
    postMessage({ error: error instanceof Error ? error.message : "The program stopped. This is a fault in Overlens." });
  }
});
