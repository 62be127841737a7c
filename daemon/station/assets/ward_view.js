import {find, show} from "./dom.js";
import {Tile} from "./tile.js";
import {isSounding} from "./words.js";

/** The width to height at which a tile's text is largest. */
const TILE_SHAPE = 1.3;
/** Narrower than this, the small print cannot be read, so the page scrolls instead. */
const MIN_TILE_WIDTH_PX = 270;
/** Taken by the header and the footer. */
const FRAME_HEIGHT_PX = 120;

const byName = new Intl.Collator(undefined, {numeric: true}).compare;

/**
 * Gravest first; then those waiting to be acknowledged; then by name, so that a quiet ward stands still.
 * @param {Iterable<Bed>} beds
 */
export function gravestFirst(beds) {
    return [...beds].sort((one, other) => other.rank - one.rank ||
        Number(one.acknowledged) - Number(other.acknowledged) || byName(one.name, other.name));
}

/**
 * The number of columns that makes the tiles largest with all in view, if they can be.
 * @param {number} count
 */
function layoutFor(count) {
    const {innerWidth: width, innerHeight: height} = window;
    const mostColumns = Math.max(1, Math.floor(width / MIN_TILE_WIDTH_PX));
    let best = {columns: 1, size: 0};
    for (let columns = 1; columns <= Math.min(count, mostColumns); columns++) {
        const size = Math.min(width / columns, TILE_SHAPE * (height - FRAME_HEIGHT_PX) / Math.ceil(count / columns));
        best = size > best.size ? {columns, size} : best;
    }
    const fits = best.size >= MIN_TILE_WIDTH_PX;
    return {fits, columns: fits ? best.columns : Math.min(count, mostColumns)};
}

/** A tile for each bed. */
export class WardView {
    constructor() {
        this.element = find("#ward");
        /** @type {Map<string, {tile: Tile, drawn: Bed | null}>} */
        this.tiles = new Map();
        this.feedLost = false;
        window.addEventListener("resize", () => this.arrange());
    }

    /**
     * @param {Bed[]} beds in order; none hides the view
     * @param {boolean} feedLost
     */
    update(beds, feedLost) {
        const countBefore = this.tiles.size;
        const present = new Set(beds.map((bed) => bed.bed));
        for (const [name, {tile}] of this.tiles) {
            if (!present.has(name)) {
                tile.showCamera("");
                tile.element.remove();
                this.tiles.delete(name);
            }
        }
        let newAlarm = false;
        const elements = beds.map((bed) => {
            const entry = this.tiles.get(bed.bed) || {tile: new Tile(), drawn: null};
            this.tiles.set(bed.bed, entry);
            if (entry.drawn !== bed || feedLost !== this.feedLost) {
                newAlarm = newAlarm || (isSounding(bed) && (!entry.drawn || entry.drawn.sound !== bed.sound));
                entry.tile.update(bed, feedLost);
                entry.drawn = bed;
            }
            return entry.tile.element;
        });
        this.feedLost = feedLost;
        this.order(elements);
        show(this.element, beds.length);
        if (this.tiles.size !== countBefore) {
            this.arrange();
        }
        if (newAlarm) {
            window.scrollTo(0, 0);
        }
    }

    /**
     * Moves only the tiles that are out of place, whether one has risen or sunk.
     * @param {Element[]} elements
     */
    order(elements) {
        let next = this.element.firstElementChild;
        for (const element of elements) {
            if (next && next !== element && next.nextElementSibling === element) {
                next.remove();
                next = element;
            }
            if (next === element) {
                next = element.nextElementSibling;
            } else {
                this.element.insertBefore(element, next);
            }
        }
    }

    arrange() {
        const {fits, columns} = layoutFor(this.tiles.size);
        this.element.classList.toggle("fits", fits);
        this.element.style.setProperty("--columns", String(columns));
    }
}
