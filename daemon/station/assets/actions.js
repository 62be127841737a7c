import {command} from "./api.js";
import {find, now, setText, show} from "./dom.js";
import {Listener} from "./listen.js";

/** How long a button that stops the watching waits for its second tap. A dialog would freeze the alarms. */
const CONFIRM_S = 4;
const OUTCOME_S = 10;
const GUARDED = ["acknowledge", "pause", "standby", "listen"];
/** These do something even when the hub does not take them. */
const LOCAL = ["acknowledge", "camera", "forget"];

/** The buttons of one bed's view. */
export class Actions {
    /**
     * @param {AudioContext} context
     * @param {() => void} changed
     */
    constructor(context, changed) {
        this.listener = new Listener(context);
        this.bed = "";
        /** @type {boolean | undefined} undefined leaves it to the alert */
        this.cameraWanted = undefined;
        this.alerting = false;
        this.confirming = {word: "", until: 0};
        this.outcome = {text: "", until: 0};
        this.buttons = [...find("#actions").querySelectorAll("button")].map((element) => (
            {element, word: element.dataset.command || "", label: element.textContent || ""}));
        for (const {element, word, label} of this.buttons) {
            element.onclick = async () => {
                const confirmed = !("confirm" in element.dataset) || this.isConfirming(word);
                this.confirming = {word: confirmed ? "" : word, until: now() + CONFIRM_S};
                changed();
                if (confirmed) {
                    this.outcome = {text: await this.act(word, label), until: now() + OUTCOME_S};
                    changed();
                }
            };
        }
    }

    /** @param {string} bed empty when no bed is in view */
    turnTo(bed) {
        this.listener.stop();
        this.bed = bed;
        this.cameraWanted = undefined;
        this.confirming.until = this.outcome.until = 0;
    }

    /** @param {string} word */
    isConfirming(word) {
        return this.confirming.word === word && now() < this.confirming.until;
    }

    cameraShown() {
        return this.cameraWanted === undefined ? this.alerting : this.cameraWanted;
    }

    /**
     * @param {string} word
     * @param {string} label
     * @returns {Promise<string>} what to tell the carer
     */
    async act(word, label) {
        if (word === "camera") {
            this.cameraWanted = !this.cameraShown();
            return "";
        }
        if (word === "listen") {
            const refusal = await (this.listener.stream ? this.listener.stop() : this.listener.start(this.bed));
            return refusal && `${label}: ${refusal}`;
        }
        const {reached, refusal} = await command({command: word, bed: this.bed});
        if (word === "forget" && !refusal) {
            location.hash = "";
        }
        if (word === "acknowledge" && refusal && reached) {
            return `Acknowledged at the station, but not at the hub: ${refusal}`;
        }
        return `${label}: ${refusal || "done"}`;
    }

    /**
     * @param {Bed} bed
     * @param {boolean} feedLost
     */
    update(bed, feedLost) {
        const lost = bed.state === "LOST";
        const alerting = bed.state.startsWith("ALERT");
        const commands = bed.commands;
        /** @param {string} word */
        const allowed = (word) => !Array.isArray(commands) || commands.includes(word);
        this.cameraWanted = alerting && !this.alerting ? undefined : this.cameraWanted;
        this.alerting = alerting;
        this.listener.follow(bed);
        /** @type {Record<string, unknown>} */
        const hidden = {
            pause: bed.paused_s,
            resume: !bed.paused_s,
            camera: !bed.camera,
            forget: !lost || bed.configured,
        };
        for (const {element, word, label} of this.buttons) {
            const usable = LOCAL.includes(word) || (!lost && allowed(word));
            show(element, !hidden[word]);
            element.disabled = word !== "camera" && (feedLost || !usable);
            element.classList.toggle("confirming", this.isConfirming(word));
            element.classList.toggle("primary", word === "acknowledge" && (!bed.acknowledged || bed.sound !== "none"));
            setText(element, this.isConfirming(word) ? "Tap again" : label);
            if (word === "listen" || word === "camera") {
                const on = word === "listen" ? this.listener.stream !== null : this.cameraShown();
                element.setAttribute("aria-pressed", String(on));
            }
        }
        const refused = GUARDED.filter((word) => !allowed(word)).join(", ");
        setText(find("#not-allowed"), refused && `Not in this hub's mqtt.allow_commands: ${refused}.`);
        setText(find("#outcome"), now() < this.outcome.until ? this.outcome.text : "");
    }
}
