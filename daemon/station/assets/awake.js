/** Keeps the screen on. */
export class Awake {
    constructor() {
        /** True only while the browser has promised it. */
        this.held = false;
        this.asking = false;
        /** @type {HTMLVideoElement | null} */
        this.video = null;
        document.addEventListener("visibilitychange", () => this.hold());
    }

    async hold() {
        if (this.held || this.asking || !navigator.wakeLock) {
            return;
        }
        this.asking = true;
        const lock = await navigator.wakeLock.request("screen").catch(() => null);
        this.asking = false;
        if (lock) {
            this.held = true;
            lock.addEventListener("release", () => (this.held = false));
        }
    }

    /**
     * Browsers offer the wake lock only over HTTPS and on localhost. Elsewhere a playing film, silent and one
     * pixel in size, usually does the same. It can start only in answer to a tap.
     * @param {AudioContext} context
     */
    playFilm(context) {
        if (navigator.wakeLock) {
            return;
        }
        if (!this.video) {
            const canvas = Object.assign(document.createElement("canvas"), {width: 1, height: 1});
            const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
            const film = canvas.captureStream();
            film.addTrack(context.createMediaStreamDestination().stream.getAudioTracks()[0]);
            setInterval(() => pen.fillRect(0, 0, 1, 1), 1000);
            this.video = Object.assign(document.createElement("video"), {srcObject: film, playsInline: true});
            document.body.append(Object.assign(this.video, {width: 1, height: 1}));
        }
        this.video.play().catch(() => null);
    }
}
