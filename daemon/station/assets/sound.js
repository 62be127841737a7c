import {now} from "./dom.js";

/**
 * The hub's own tunes: the onset, length and pitch of each note.
 * @type {Record<string, {period: number, level: number, notes: number[][]}>}
 */
const TUNES = {
    cue: {period: 30, level: 0.4, notes: [[0, 0.1, 784], [0.3, 0.1, 523]]},
    chirp: {period: 30, level: 0.5, notes: [[0, 0.1, 784]]},
    medium: {period: 5, level: 0.7, notes: [0, 0.4, 0.8].map((onset) => [onset, 0.2, 698])},
    fault: {period: 4, level: 0.8, notes: [[0, 0.7, 494], [1, 0.7, 370]]},
    high: {
        period: 5.6,
        level: 1,
        notes: [0, 0.225, 0.45, 0.9, 1.125].flatMap((onset) => [[onset, 0.15, 698], [onset + 1.8, 0.15, 698]]),
    },
};
const PARTIAL_LEVELS = [0.34, 0.24, 0.18, 0.14, 0.1];
const EDGE_SHARE = 0.15;
const TUNE_RATE_HZ = 22050;
/** Too low and faint to hear, yet a browser counts the tab as playing, and so does not put it to sleep. */
const KEEP_ALIVE = {hz: 20, level: 0.001};
/** Far longer than any sound card's buffer. */
const STALL_S = 3;

/**
 * A cue is over in a second, so it goes before a chirp.
 * @type {SoundName[]}
 */
const BY_URGENCY = ["none", "chirp", "cue", "medium", "fault", "high"];

/** @param {SoundName[]} sounds */
export function mostUrgent(sounds) {
    return BY_URGENCY[sounds.reduce((most, sound) => Math.max(most, BY_URGENCY.indexOf(sound)), 0)];
}

/**
 * @param {AudioContext} context
 * @param {string} name
 */
function render(context, name) {
    const {period, level, notes} = TUNES[name];
    const buffer = context.createBuffer(1, Math.round(period * TUNE_RATE_HZ), TUNE_RATE_HZ);
    const samples = buffer.getChannelData(0);
    for (const [onset, length, hz] of notes) {
        for (let index = 0; index < length * TUNE_RATE_HZ; index++) {
            const time = index / TUNE_RATE_HZ;
            const envelope = Math.min(1, Math.min(time, length - time) / (EDGE_SHARE * length));
            const wave = PARTIAL_LEVELS.reduce(
                (sum, share, partial) => sum + share * Math.sin(2 * Math.PI * hz * (partial + 1) * time), 0);
            samples[Math.round(onset * TUNE_RATE_HZ) + index] = level * envelope * wave;
        }
    }
    return buffer;
}

/** Plays alarms as loops on the audio clock, which keeps time in a hidden tab where timers do not. */
export class Speaker {
    /** @param {() => void} changed */
    constructor(changed) {
        if (navigator.audioSession) {
            // An iPhone's silent switch then leaves the alarm alone.
            navigator.audioSession.type = "playback";
        }
        this.context = new AudioContext();
        this.context.onstatechange = changed;
        /** @type {Map<string, AudioBuffer>} */
        this.tunes = new Map();
        /** @type {SoundName} */
        this.sound = "none";
        /** @type {AudioBufferSourceNode | null} */
        this.playing = null;
        /** @type {AudioBufferSourceNode | null} */
        this.watchdog = null;
        this.watchdogDue = Infinity;
        this.played = {time: 0, seen: -Infinity};
        const hum = new OscillatorNode(this.context, {frequency: KEEP_ALIVE.hz});
        hum.connect(new GainNode(this.context, {gain: KEEP_ALIVE.level})).connect(this.context.destination);
        hum.start();
    }

    /** A context may claim to run while its output is stuck, so only a moving audio clock is proof. */
    enabled() {
        const {currentTime: time, state} = this.context;
        if (time !== this.played.time) {
            this.played = {time, seen: now()};
        }
        return state === "running" && now() - this.played.seen < STALL_S;
    }

    /** Works only in answer to a tap or a key, unless the browser has been told to allow sound. */
    enable() {
        if (this.context.state === "running" && !this.enabled()) {
            this.context.suspend();
        }
        this.context.resume();
    }

    /**
     * @param {string} name
     * @param {number} at on the audio clock
     */
    loop(name, at = 0) {
        const buffer = this.tunes.get(name) || render(this.context, name);
        this.tunes.set(name, buffer);
        const source = new AudioBufferSourceNode(this.context, {buffer, loop: true});
        source.connect(this.context.destination);
        source.start(at);
        return source;
    }

    /** @param {AudioBufferSourceNode | null} source */
    static end(source) {
        if (source) {
            source.stop();
            source.disconnect();
        }
    }

    /** @param {SoundName} sound */
    play(sound) {
        if (sound !== this.sound) {
            Speaker.end(this.playing);
            this.sound = sound;
            this.playing = sound === "none" ? null : this.loop(sound);
        }
    }

    /**
     * Books the urgent sound to start after `delay` seconds unless booked again, with no script having to run.
     * @param {number} delay Infinity cancels it
     */
    setWatchdog(delay) {
        const time = this.context.currentTime;
        const due = time + Math.max(delay, 0);
        const alreadySounding = delay <= 0 && this.watchdogDue <= time;
        if (!alreadySounding && due !== this.watchdogDue && !(Math.abs(due - this.watchdogDue) < 0.5)) {
            Speaker.end(this.watchdog);
            this.watchdog = due === Infinity ? null : this.loop("high", due);
            this.watchdogDue = due;
        }
    }

    test() {
        this.loop("high").stop(this.context.currentTime + TUNES.high.period);
    }
}
