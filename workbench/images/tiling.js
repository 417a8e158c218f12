/** Finds out how large an image is, and at which addresses its tiles are. */

/**
 * @typedef {object} Source
 * @property {string} url
 * @property {boolean} isService Whether it is a IIIF image service, and not a single file.
 * @property {(url: string, signal: AbortSignal) => Promise<Response>} [fetch] Fetches from a
 *   service that needs more than the browser sends by itself. It throws if that fails.
 */

/**
 * @typedef {object} Tiling A single file is one tile.
 * @property {number} width
 * @property {number} height
 * @property {[width: number, height: number]} tile
 * @property {[finest: number, coarsest: number]} levels At level n, a pixel stands for 2 ** n.
 * @property {(region: number[], scale: number) => string} address Takes x, y, width and height.
 */

const TILE = 512;
const PATIENCE = 20_000;

/**
 * Fails if the image cannot be reached. A service whose description a page may not read often
 * still gives its whole image.
 * @param {Source} source
 * @param {AbortSignal} given
 * @returns {Promise<Tiling>}
 */
export async function tilingOf({ url, isService, fetch: own }, given) {
  const signal = AbortSignal.any([given, AbortSignal.timeout(PATIENCE)]);
  if (!isService) return whole(url, given);
  try {
    const address = `${url}/info.json`;
    const response = await (own ? own(address, signal) : fetch(address, { signal }));
    if (!response.ok) throw new Error(`the service answered with status ${response.status}`);
    return await described(url, await response.json(), given);
  } catch (error) {
    if (own || signal.aborted) throw error;
    return whole(`${url}/full/max/0/default.jpg`, given).catch(() =>
      whole(`${url}/full/full/0/default.jpg`, given),
    );
  }
}

/**
 * @param {string} url
 * @param {AbortSignal} signal
 * @returns {Promise<Tiling>}
 */
async function whole(url, signal) {
  signal.throwIfAborted();
  const image = new Image();
  await new Promise((onload, onerror) => Object.assign(image, { onload, onerror, src: url }));
  const [width, height] = [image.naturalWidth, image.naturalHeight];
  return { width, height, tile: [width, height], levels: [0, 0], address: () => url };
}

/**
 * Reads the `info.json` of the Image API 1 to 3. Tiles get the very addresses under which a service
 * of plain files keeps them.
 * @param {string} url
 * @param {any} info
 * @param {AbortSignal} signal
 * @returns {Promise<Tiling>}
 */
async function described(url, info, signal) {
  const [width, height] = [Number(info.width), Number(info.height)];
  if (!(width > 0 && height > 0 && width + height < 1e9)) throw new Error("the image has no size");
  const version = Number(String(info["@context"]).match(/image(?:-api)?\/(\d)/)?.[1] ?? 2);
  const file = `0/${version === 1 ? "native" : "default"}.jpg`;
  const largest = version >= 3 ? "max" : "full";
  const stated = info.tiles?.[0] ?? { width: info.tile_width, scaleFactors: info.scale_factors };
  if (!stated.width && JSON.stringify(info.profile ?? "").includes("level0")) {
    return { ...(await whole(`${url}/full/${largest}/${file}`, signal)), ...single(width, height) };
  }
  const across = Math.max(64, Number(stated.width) || TILE);
  const down = Math.max(64, Number(stated.height) || across);
  const enough = Math.max(0, Math.ceil(Math.log2(Math.max(width / across, height / down))));
  /** @type {number[]} */
  const given = (stated.scaleFactors ?? []).map(Math.log2).filter(Number.isInteger);
  const isFixed = given.length > 0 && JSON.stringify(info.profile ?? "").includes("level0");
  const coarsest = isFixed ? Math.min(enough, Math.max(...given)) : enough;
  return {
    width,
    height,
    tile: [across, down],
    levels: [isFixed ? Math.min(coarsest, ...given) : 0, coarsest],
    address(region, scale) {
      const [wide, high] = region.slice(2).map((side) => Math.ceil(side / scale));
      const isAll = region[2] === width && region[3] === height;
      const size = isAll && scale === 1 ? largest : `${wide},${version >= 3 ? high : ""}`;
      return `${url}/${isAll ? "full" : region.join(",")}/${size}/${file}`;
    },
  };
}

/**
 * @param {number} width
 * @param {number} height
 * @returns {Pick<Tiling, "width" | "height" | "tile">}
 */
const single = (width, height) => ({ width, height, tile: [width, height] });
