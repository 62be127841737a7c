/** @type {Record<string, string>} */
const CALM_CAUSES = {
    OK: "Breathing",
    STARTING: "Looking for signs of life",
    STANDBY: "Not watching",
};

/** @param {unknown} value */
export function numberOf(value) {
    return typeof value === "number" ? value : null;
}

/** @param {unknown} value */
export function rounded(value, decimals = 0) {
    return typeof value === "number" ? value.toFixed(decimals) : "–";
}

/** @param {number} seconds */
export function duration(seconds) {
    if (seconds < 120) {
        return `${Math.floor(seconds)} s`;
    }
    return seconds < 3600 * 2 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds / 3600)} h`;
}

/** @param {Date} date */
export function timeOfDay(date) {
    return date.toLocaleTimeString([], {hour: "numeric", minute: "2-digit"});
}

/** @param {string} state */
export function stateWord(state) {
    return state.replace(/(\d)$/, " $1");
}

/** @param {Bed} bed */
export function isSounding(bed) {
    return !["none", "cue", "chirp"].includes(bed.sound);
}

/** @param {Bed} bed */
export function addressOf(bed) {
    return `#bed=${encodeURIComponent(bed.bed)}`;
}

/**
 * The state to draw. It is never a calm one unless that is known to hold now.
 * @param {Bed} bed
 * @param {boolean} feedLost
 * @returns {{state: string, word: string, cause: string}}
 */
export function lookOf(bed, feedLost) {
    const silence = bed.heard_s;
    const active = bed.alarms.filter((alarm) => alarm.active);
    if (feedLost) {
        return {state: "UNKNOWN", word: "NO FEED", cause: `Was ${stateWord(bed.state)}`};
    }
    if (bed.state === "LOST" && silence === null && active.length === 0) {
        return {state: "UNKNOWN", word: "WAITING", cause: "Not heard yet"};
    }
    if (bed.state === "LOST") {
        const cause = silence === null ? "Not heard since the station started" : `Not heard for ${duration(silence)}`;
        return {state: "LOST", word: "LOST", cause};
    }
    if (bed.stale && bed.state in CALM_CAUSES) {
        return {state: "UNKNOWN", word: "NO NEWS", cause: `Was ${bed.state} ${duration(silence || 0)} ago`};
    }
    const calm = bed.state === "OK" && bed.moving === true ? "Moving" : CALM_CAUSES[bed.state];
    return {state: bed.state, word: stateWord(bed.state), cause: calm || (active.length > 0 ? active[0].text : "")};
}

/**
 * All else that a carer should know, most important first.
 * @param {Bed} bed
 * @param {string} cause what is already shown
 */
export function notesOn(bed, cause) {
    const paused = numberOf(bed.paused_s);
    const others = bed.alarms.filter((alarm) => alarm.text !== cause && alarm.kind !== "hub_lost");
    return [
        bed.last_state ? `Was ${stateWord(bed.last_state)}` : "",
        bed.held ? "The hub has restarted, and has not said OK since" : "",
        bed.hub_refusal ? `Not acknowledged at the hub: ${bed.hub_refusal}` : "",
        paused ? `Paused, ${duration(paused)} left` : "",
        bed.hushed_s > 0 && !paused ? `Acknowledged, quiet for ${duration(bed.hushed_s)}` : "",
        ...others.filter((alarm) => alarm.active).map((alarm) => alarm.text),
        ...others.filter((alarm) => !alarm.active && !alarm.acknowledged).map((alarm) => `Earlier: ${alarm.text}`),
        bed.self_test === true ? "Self-test" : "",
        bed.listening === true ? "Microphone is on" : "",
    ].filter(Boolean);
}

/** @param {Bed} bed */
export function powerOf(bed) {
    const {mains, battery_percent: battery} = bed.power || {};
    const charge = typeof battery === "number" ? ` ${rounded(battery)}%` : "";
    if (mains === true) {
        return {text: "Mains", low: false};
    }
    return {text: mains === false || charge ? `Battery${charge}` : "", low: mains === false};
}

/**
 * The worn module's values, and the sensors, as label and text.
 * @param {Bed} bed
 */
export function measuresOf(bed) {
    /** @type {(value: unknown, unit: string, decimals?: number, scale?: number) => string} */
    const amount = (value, unit, decimals = 0, scale = 1) =>
        (typeof value === "number" ? `${rounded(value * scale, decimals)}${unit}` : "");
    const sensors = Array.isArray(bed.sensors) ? bed.sensors.filter(Boolean) : [];
    return [
        ["Temperature", amount(bed.temperature_c, " °C", 1)],
        ["Systolic pressure", amount(bed.systolic_estimate_mmhg, " mmHg (estimate)")],
        ["Stroke volume", amount(bed.relative_stroke_volume, "% of rest", 0, 100)],
        ["Cardiac output", amount(bed.relative_cardiac_output, "% of rest", 0, 100)],
        ["Pulse arrival time", amount(bed.pulse_arrival_ms, " ms")],
        ["RJ interval", amount(bed.rj_interval_ms, " ms")],
        ["Pre-ejection change", amount(bed.pre_ejection_change_ms, " ms")],
        ["Posture", typeof bed.posture === "string" ? bed.posture : ""],
        ["Activity", amount(bed.activity_g, " g", 2)],
        ["Worn module's battery", amount((bed.power || {}).worn_battery_percent, "%")],
        ...sensors.filter(({channel, health}) => typeof channel === "string" && typeof health === "string")
            .filter(({health}) => health !== "working")
            .map(({channel, health}) => [`Sensor ${channel}`, health.replace("_", " ")]),
    ].filter(([, text]) => text);
}
