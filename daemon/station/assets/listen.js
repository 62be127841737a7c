import {command, openStream} from "./api.js";
import {now} from "./dom.js";

const PCM_RATE_HZ = 8000;
/** Rides out uneven Wi-Fi. */
const BUFFER_S = 0.3;
/** More than this waiting to be played is no longer live. */
const MAX_QUEUED_S = 2;
/** By then a hub's status says whether its microphone is on. */
const START_S = 3;

/** Plays one hub's microphone, from a request until the hub's time limit or `stop`. */
export class Listener {
    /** @param {AudioContext} context */
    constructor(context) {
        this.context = context;
        /** @type {EventSource | null} */
        this.stream = null;
        this.bed = "";
        this.began = 0;
        this.playedUntil = 0;
    }

    /**
     * @param {string} bed
     * @returns {Promise<string>} why not, if the hub refuses
     */
    async start(bed) {
        this.bed = bed;
        this.began = now();
        this.stream = openStream("audio", bed, (data) => this.play(atob(data)));
        const {refusal} = await command({command: "listen", bed});
        if (refusal) {
            this.close();
        }
        return refusal;
    }

    async stop() {
        return this.close() ? (await command({command: "listen", bed: this.bed, duration_s: 0})).refusal : "";
    }

    /** @param {Bed} bed */
    follow(bed) {
        if (bed.listening !== true && now() - this.began > START_S) {
            this.close();
        }
    }

    close() {
        const stream = this.stream;
        this.stream = null;
        if (stream) {
            stream.close();
        }
        return stream !== null;
    }

    /** @param {string} bytes signed 16-bit, little-endian */
    play(bytes) {
        const time = this.context.currentTime;
        if (bytes.length === 0 || this.playedUntil > time + MAX_QUEUED_S) {
            return;
        }
        const pcm = new DataView(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)).buffer);
        const buffer = this.context.createBuffer(1, bytes.length / 2, PCM_RATE_HZ);
        buffer.getChannelData(0).forEach((_, at, samples) => (samples[at] = pcm.getInt16(2 * at, true) / 32768));
        const source = new AudioBufferSourceNode(this.context, {buffer});
        const start = this.playedUntil > time ? this.playedUntil : time + BUFFER_S;
        source.connect(this.context.destination);
        source.start(start);
        this.playedUntil = start + buffer.duration;
    }
}
