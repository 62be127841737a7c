import {command, request} from "./api.js";
import {Awake} from "./awake.js";
import {BedView} from "./bed_view.js";
import {find, make, now, setList, setText, show} from "./dom.js";
import {Feed, FEED_LOST_S} from "./feed.js";
import {mostUrgent, Speaker} from "./sound.js";
import {gravestFirst, WardView} from "./ward_view.js";
import {addressOf, lookOf, stateWord, timeOfDay} from "./words.js";

/** As long as a pause at the hub. */
const AUDIO_PAUSE_S = 120;
const CHECK_MS = 500;
const MAX_ELSEWHERE = 12;
const ALARM_STATES = ["ALERT2", "LOST", "ALERT1", "FAULT", "ALERT0"];

const feed = new Feed(render);
const speaker = new Speaker(render);
const awake = new Awake();
const wardView = new WardView();
const bedView = new BedView(speaker.context, render);
let feedAudioPausedUntil = -Infinity;

/**
 * Such as "1 × ALERT 2 · 5 × OK".
 * @param {{word: string}[]} looks
 */
function summaryOf(looks) {
    const words = looks.map(({word}) => word);
    return [...new Set(words)].map((word) => `${words.filter((each) => each === word).length} × ${word}`).join(" · ");
}

/**
 * @param {Bed[]} beds
 * @param {boolean} feedLost
 * @param {boolean} oneBed whether a bed's own view is open
 */
function renderSound(beds, feedLost, oneBed) {
    const ownSound = feed.station ? mostUrgent([feed.station.broker.sound, feed.station.no_bed.sound]) : "none";
    feedAudioPausedUntil = feedLost ? feedAudioPausedUntil : -Infinity;
    speaker.play(feedLost ? "none" : mostUrgent([ownSound, ...beds.map((bed) => bed.sound)]));
    const untilAlarm = Math.max(FEED_LOST_S - feed.silence(), feedAudioPausedUntil - now());
    speaker.setWatchdog(feed.expected() ? untilAlarm : Infinity);
    show(find("#sound-off"), feed.expected() && !speaker.enabled());
    const bedsWaiting = beds.some((bed) => !bed.acknowledged || !["none", "cue"].includes(bed.sound));
    // From one bed's view it would acknowledge alarms that have not been seen.
    show(find("#acknowledge-all"), feedLost ? untilAlarm <= 0 : ownSound !== "none" || (bedsWaiting && !oneBed));
    setText(find("#acknowledge-all"), feedLost ? "Quiet for 2 min" : `Acknowledge${beds.length > 1 ? " all" : ""}`);
}

/** @param {boolean} feedLost */
function renderStation(feedLost) {
    const station = feedLost ? null : feed.station;
    const broker = station && station.broker;
    show(find("#no-feed"), feedLost);
    show(find("#no-broker"), broker && !broker.connected && (broker.lost || broker.problem));
    if (broker) {
        find("#no-broker").classList.toggle("grave", broker.lost);
        setText(find("#no-broker span"), `The station can hear no bed. ${broker.problem}`);
    }
    setList(find("#problems"), station ? station.problems : [], (problem) => make("li", problem));
    show(find("#sign-in"), feed.mustSignIn);
    show(find("#sign-out"), feed.hasPassword && !feed.mustSignIn);
    show(find("#test-sound"), station);
    show(find("#may-sleep"), station && !awake.held);
    show(find("#empty"), station && feed.beds.size === 0);
}

function render() {
    const feedLost = feed.lost();
    const beds = gravestFirst(feed.beds.values());
    const chosen = feed.beds.get(new URLSearchParams(location.hash.slice(1)).get("bed") || "");
    renderSound(beds, feedLost, chosen !== undefined);
    renderStation(feedLost);

    document.body.classList.toggle("one-bed", chosen !== undefined);
    document.body.classList.toggle("many-beds", beds.length > 1);
    setText(find("#home span"), chosen ? "‹ All beds" : "bedwatch");
    wardView.update(chosen ? [] : beds, feedLost);
    bedView.update(chosen, feedLost);

    const looks = beds.map((bed) => ({bed, ...lookOf(bed, feedLost)}));
    const alarming = looks.filter(({state}) => ALARM_STATES.includes(state));
    const elsewhere = alarming.filter(({bed}) => chosen && bed !== chosen).slice(0, MAX_ELSEWHERE)
        .map(({bed, state}) => ({state, text: `${stateWord(state)}: ${bed.name}`, href: addressOf(bed)}));
    show(find("#elsewhere"), elsewhere.length);
    setList(find("#elsewhere"), elsewhere, ({state, text, href}) => {
        const link = Object.assign(make("a", text), {href});
        link.dataset.state = state;
        return link;
    });
    setText(find("#summary"), beds.length > 1 ? summaryOf(looks) : "");
    const gravest = alarming.length > 0 ? `${alarming[0].word}: ${alarming[0].bed.name}` : "bedwatch";
    setText(find("title"), feedLost ? "NO FEED" : gravest);
}

function check() {
    feed.keepConnected();
    setText(find("#clock"), timeOfDay(new Date()));
    render();
}

function allowSoundAndStayAwake() {
    speaker.enable();
    awake.hold();
    awake.playFilm(speaker.context);
}

find("#sign-in").onsubmit = async (event) => {
    event.preventDefault();
    const input = /** @type {HTMLInputElement} */ (find("#password"));
    const {status, json} = await request("sign-in", {password: input.value});
    input.value = "";
    setText(find("#sign-in-error"), status === 200 ? "" : json.error);
    if (status === 200) {
        feed.connect();
    }
};

find("#sign-out").onclick = async () => {
    if ((await request("sign-out", {})).status === 200) {
        location.reload();
    }
};

find("#acknowledge-all").onclick = () => {
    if (feed.lost()) {
        feedAudioPausedUntil = now() + AUDIO_PAUSE_S;
        render();
    } else {
        command({command: "acknowledge"});
    }
};

find("#test-sound").onclick = () => {
    speaker.test();
    command({command: "self-test"});
};

document.addEventListener("click", allowSoundAndStayAwake);
document.addEventListener("keydown", allowSoundAndStayAwake);
document.addEventListener("visibilitychange", check);
window.addEventListener("hashchange", () => {
    window.scrollTo(0, 0);
    render();
});
setInterval(check, CHECK_MS);
awake.hold();
check();
find("#not-started").remove();
