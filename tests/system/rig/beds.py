"""Settings for simulated beds whose story fits in a test."""
APNEA_AT_S = 14
LADDER_S = [4, 5, 6]


def breathing_bed(**script):
    return {"sensors": [{"type": "simulated", **script}]}


def apnea_bed(for_s=3600, at_s=APNEA_AT_S):
    return {**breathing_bed(events=[{"kind": "apnea", "at_s": at_s, "for_s": for_s}]), "alarms": {"apnea_s": LADDER_S}}
