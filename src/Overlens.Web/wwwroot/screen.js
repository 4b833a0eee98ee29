// The page's elements. What comes from the site goes in as text, never as markup.

const TOAST_MILLISECONDS = 5000;

/** @template {HTMLElement} T @param {string} id @param {new () => T} type */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`index.html has no ${id}.`);
  return found;
}

/** Covers the picture with a message. @param {string} title @param {string} text @param {() => void} [retry] */
export function showNotice(title, text, retry) {
  element("notice-title", HTMLElement).textContent = title;
  element("notice-text", HTMLElement).textContent = text;
  Object.assign(element("retry", HTMLButtonElement), { hidden: !retry, onclick: retry ?? null });
  document.body.dataset.state = "stopped";
}

/** @param {string} text */
export function showProgress(text) {
  showNotice(text, "The picture stays on this device.");
  document.body.dataset.state = "starting";
}

let toastTimer = 0;

/** @param {string} text */
export function showToast(text) {
  const toast = Object.assign(element("toast", HTMLElement), { textContent: text, hidden: false });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.hidden = true, TOAST_MILLISECONDS);
}

/** @param {Site} site @param {(style: string | null) => void} choose */
export function listStyles(site, choose) {
  for (const { name, value } of site.styles) {
    const label = document.createElement("label"), input = document.createElement("input");
    Object.assign(input, { type: "radio", name: "style", checked: value === site.style });
    input.onchange = () => {
      choose(value);
      label.scrollIntoView({ block: "nearest", inline: "center", behavior: "smooth" });
    };
    label.append(input, name);
    element("styles", HTMLElement).append(label);
  }
}

/** @param {Site} site */
export function listMarkers(site) {
  for (const { name, picture, print } of site.markers) {
    const figure = document.createElement("figure");
    figure.append(
      Object.assign(new Image(), { loading: "lazy", src: picture, alt: name }),
      Object.assign(document.createElement("figcaption"), { textContent: name }),
      Object.assign(document.createElement("a"), { href: print, download: "marker.pdf", textContent: "Download to print" }));
    element("marker-list", HTMLElement).append(figure);
  }
  for (const id of ["show-marker", "notice-marker"]) {
    Object.assign(element(id, HTMLButtonElement), {
      disabled: site.markers.length === 0,
      onclick: () => element("markers", HTMLDialogElement).showModal(),
    });
  }
}

/** Offers a picture to save or share. @param {Blob} picture */
export function showSnapshot(picture) {
  const image = element("snapshot-picture", HTMLImageElement);
  const file = new File([picture], "overlens.jpg", { type: picture.type });
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(file);
  Object.assign(element("save", HTMLAnchorElement), { href: image.src, download: file.name });
  Object.assign(element("share", HTMLButtonElement), {
    hidden: !navigator.canShare?.({ files: [file] }),
    onclick: () => navigator.share({ files: [file] }).catch(error => error.name === "AbortError" || showToast(error.message)),
  });
  element("snapshot", HTMLDialogElement).showModal();
}
