/** Gets the workbench what it needs to show an image: Leaflet, and the page's leave. */

import { linkWith } from "../shell/address.js";
import { h } from "../shell/dom.js";

/** @import { PageImage } from "./zones.js" */

const MOST_ORIGINS = 20;
/** On the server and in a published site, this folder stands beside that of the workbench. */
const LEAFLET = new URL("../../leaflet/", import.meta.url).href;

/** @type {Promise<any> | undefined} */
let leaflet;

/** Leaflet is loaded with the first image, so that other pages do without it. */
export function loadLeaflet() {
  leaflet ??= Promise.all([
    import(`${LEAFLET}leaflet-src.esm.js`),
    new Promise((onload) => {
      const sheet = { rel: "stylesheet", href: `${LEAFLET}leaflet.css` };
      document.head.prepend(h("link", { ...sheet, onload, onerror: onload }));
    }),
  ]).then(([module]) => module);
  return leaflet;
}

/** @param {PageImage} image */
export function originOf({ kind, url }) {
  return kind !== "file" && url && URL.canParse(url) ? new URL(url).origin : "";
}

/**
 * The page's security policy admits only the origins that its own address names. This loads the
 * page again with an image's origin among them, unless it is.
 * @param {PageImage} image
 * @returns {boolean} Whether the page is being left.
 */
export function admit(image) {
  const [origin, address] = [originOf(image), new URL(location.href)];
  const known = address.searchParams.get("images")?.split(",") ?? [];
  if (!origin || origin === location.origin || origin.includes(",") || known.includes(origin)) {
    return false;
  }
  address.searchParams.set("images", [...known, origin].slice(-MOST_ORIGINS).join(","));
  address.hash = linkWith({ image: image.key });
  location.replace(address);
  return true;
}
