"""A hub that is killed comes back as it was."""
import json

from rig import wait_until
from rig.beds import apnea_bed, breathing_bed

EMPTY_BED = breathing_bed(events=[{"kind": "empty_bed"}])


def saved_state(tmp_path):
    path = tmp_path / "store-cot-1/hub-state.json"
    return json.loads(path.read_text()) if path.exists() else {}


def statuses_of_next_run(subscriber, start_hub, settings, count):
    """Starts a hub and returns it with its first statuses."""
    last_boot = subscriber.wait_status()["boot"]
    since = subscriber.mark()
    hub = start_hub(settings)
    seen = {}

    def enough(status):
        if status["boot"] != last_boot:
            seen[status["boot"], status["seq"]] = status
        return len(seen) >= count
    subscriber.wait_status(enough, since=since)
    return hub, list(seen.values())


def test_hazard_31_a_hub_killed_in_an_alert_comes_back_in_it_until_it_sees_breathing(tmp_path, subscriber, start_hub):
    hub = start_hub(apnea_bed())
    subscriber.wait_state("ALERT2")
    wait_until(lambda: saved_state(tmp_path).get("alarms") == {"apnea": 2}, "the alarm to be saved")
    hub.kill()
    hub, statuses = statuses_of_next_run(subscriber, start_hub, apnea_bed(at_s=0), 12)
    assert {status["state"] for status in statuses} == {"ALERT2"}
    hub.kill()
    since = subscriber.mark()
    hub = start_hub(breathing_bed())
    status = subscriber.wait_status(lambda status: status["state"] != "ALERT2", since=since)
    assert status["state"] == "OK" and status["since_breath_s"] < 5

    # Nobody has seen that alarm yet, so it stays listed.
    wait_until(lambda: saved_state(tmp_path).get("passed") == {"apnea": 2}, "the passed alarm to be saved")
    hub.kill()
    _, statuses = statuses_of_next_run(subscriber, start_hub,
                                       {**breathing_bed(), "mqtt": {"allow_commands": ["acknowledge"]}}, 2)
    for status in statuses:
        assert status["state"] == "STARTING"
        assert [(alarm["kind"], alarm["level"], alarm["active"]) for alarm in status["alarms"]] == [("apnea", 2, False)]
    assert subscriber.command("acknowledge")["accepted"]
    wait_until(lambda: "passed" not in saved_state(tmp_path), "the acknowledgement to be saved")


def test_hazard_31_a_hub_that_lost_power_in_standby_comes_back_in_standby(tmp_path, subscriber, start_hub):
    settings = {**EMPTY_BED, "mqtt": {"allow_commands": ["standby"]}}
    hub = start_hub(settings)
    subscriber.wait_status()
    assert hub.ctl("standby").returncode == 0
    wait_until(lambda: saved_state(tmp_path).get("armed") is False, "the standby to be saved")
    hub.kill()
    _, statuses = statuses_of_next_run(subscriber, start_hub, settings, 4)
    assert {status["state"] for status in statuses} == {"STANDBY"}


def test_a_damaged_state_file_leaves_the_hub_armed(tmp_path, subscriber, start_hub):
    (tmp_path / "store-cot-1").mkdir()
    (tmp_path / "store-cot-1/hub-state.json").write_text('{"version":1,"bed":"cot-1","armed":fal')
    hub = start_hub(breathing_bed())
    assert subscriber.wait_status()["state"] == "STARTING"
    hub.wait_log("starting armed")
    wait_until(lambda: hub.ctl("status").stdout.count("following (rhythm)") == 2, "ctl to show both sources")
    assert saved_state(tmp_path)["armed"] is True
