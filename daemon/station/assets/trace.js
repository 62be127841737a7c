import {now, prepareCanvas} from "./dom.js";

/** The right edge runs this far behind the newest samples, so that it moves evenly between messages. */
const EDGE_DELAY_S = 0.35;
/** A longer step between samples is a gap, or a hub that has restarted. */
const GAP_S = 0.5;
const RESTART_S = 3;
/** Of the scale, kept from one message to the next: it halves in about 7 s. */
const SCALE_KEPT = 0.98;
const MAX_POINTS = 8000;

/** A scrolling line. */
export class Trace {
    /**
     * @param {HTMLElement} canvas
     * @param {number} span seconds shown
     */
    constructor(canvas, span) {
        this.canvas = canvas;
        this.span = span;
        /** @type {{time: number, value: number}[]} */
        this.points = [];
        this.offset = Infinity;
        this.scale = 0;
    }

    /**
     * @param {unknown} samples
     * @param {number} rate
     * @param {number | null} start on the hub's clock
     * @param {boolean} mayMagnify false in a pause, lest the scale sink until noise looks like breathing
     */
    add(samples, rate, start, mayMagnify) {
        if (!Array.isArray(samples) || !(rate > 0) || !samples.every(Number.isFinite)) {
            return;
        }
        const arrived = now() - samples.length / rate;
        const offset = start === null ? 0 : arrived - start;
        this.offset = offset - this.offset > RESTART_S ? offset : Math.min(offset, this.offset);
        const first = (start === null ? arrived : start) + this.offset;
        this.points = this.points.filter(({time}) => time > first - this.span - 1 && time < first).slice(-MAX_POINTS);
        samples.forEach((value, index) => this.points.push({time: first + index / rate, value}));
        const peak = this.points.reduce((most, {value}) => Math.max(most, Math.abs(value)), 0);
        this.scale = Math.max(peak, this.scale * (mayMagnify ? SCALE_KEPT : 1));
    }

    /** A trace left standing still would pass for a live one. */
    clear() {
        this.points = [];
        this.draw();
    }

    draw() {
        const {pen, width, height, dim} = prepareCanvas(this.canvas);
        const edge = now() - EDGE_DELAY_S;
        let last = -Infinity;
        pen.lineWidth = 2;
        pen.beginPath();
        for (const {time, value} of this.points) {
            const x = width * (1 - (edge - time) / this.span);
            const y = height * (0.5 - 0.46 * value / (this.scale || 1));
            if (time - last > GAP_S) {
                pen.moveTo(x, y);
            }
            pen.lineTo(x, y);
            last = time;
        }
        pen.stroke();
        if (edge - last > this.span) {
            pen.fillStyle = dim;
            pen.textAlign = "center";
            pen.fillText("No trace", width / 2, height / 2);
        }
    }
}
