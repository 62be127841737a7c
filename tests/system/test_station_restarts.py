"""What the station and a phone make of a hub, a broker or the station itself that restarts."""
import json

from push_rig import push_server  # noqa: F401
from rig import wait_until
from rig.beds import apnea_bed, breathing_bed
from station_rig import hubs, start_station  # noqa: F401

# flake8: noqa: F811


def save_an_apnea(tmp_path, bed="cot-1"):
    """The bed's next hub then starts in ALERT2."""
    (tmp_path / f"store-{bed}").mkdir()
    (tmp_path / f"store-{bed}/hub-state.json").write_text(
        json.dumps({"version": 1, "bed": bed, "channels": "mat", "armed": True, "alarms": {"apnea": 2}}))


def test_hazard_31_a_hub_that_forgets_its_alert_does_not_silence_the_station_even_if_that_restarts(
        start_hub, start_station, push_server):
    ntfy = push_server()
    station = start_station(beds=["cot-1"], lost_after_s=30, push=ntfy.settings)
    hub = start_hub({**apnea_bed(at_s=12), "storage": {}})
    ntfy.wait_title("cot-1: ALERT2")
    told = ntfy.told()
    for _ in range(2):
        hub.kill()
        station.wait_bed(state="LOST", sound="high")
        hub = start_hub({**breathing_bed(events=[{"kind": "empty_bed"}]), "storage": {}})
        station.wait_bed(state="ALERT2", held=True)
        assert station.watch_bed(2) == {("ALERT2", "high")}
    assert ntfy.told() == told
    station.wait_remembered('"held":true')
    station.kill()
    station = start_station(beds=["cot-1"], lost_after_s=30, push=ntfy.settings)
    station.wait_bed(state="ALERT2", held=True, sound="high")
    hub.kill()
    start_hub({**breathing_bed(), "storage": {}})
    ntfy.wait_title("cot-1: ALERT2 is over")
    assert (station.bed()["state"], station.bed()["alarms"]) == ("OK", [])


def test_hazard_31_hubs_that_restart_every_20_s_in_an_alert_never_quiet_the_station(start_hub, start_station,
                                                                                    push_server, tmp_path):
    ntfy = push_server()
    station = start_station(push=ntfy.settings)
    stores = {"with-store": {}, "no-store": {"storage": {}}}
    for bed in stores:
        save_an_apnea(tmp_path, bed)
    running = [start_hub({**apnea_bed(at_s=0), "bed": bed}) for bed in stores]
    for bed in stores:
        station.wait_bed(bed, state="ALERT2")
    # The last run need only show that it has taken over.
    for run_s in (20, 20, 3):
        for hub in running:
            hub.kill()
        running = [start_hub({**apnea_bed(at_s=0), "bed": bed, **store}) for bed, store in stores.items()]
        seen = set()
        for _ in range(run_s):
            for bed in stores:
                seen |= station.watch_bed(1 / len(stores), bed)
        assert seen - {("LOST", "high")} == {("ALERT2", "high")}
    station.wait_bed("no-store", state="ALERT2", held=True)
    station.wait_bed("with-store", state="ALERT2", held=False)
    assert {priority for _, priority in ntfy.told()} == {5}
    assert not any("over" in post["title"] + post["message"] for post in ntfy.posts)


def test_hazard_31_a_restored_alert_is_not_pushed_again_and_standby_is_no_all_clear(start_hub, start_station,
                                                                                    push_server, tmp_path):
    ntfy = push_server()
    station = start_station(beds=["cot-1"], lost_after_s=30, push=ntfy.settings)
    save_an_apnea(tmp_path)
    settings = {**apnea_bed(at_s=0), "mqtt": {"allow_commands": ["standby", "acknowledge"]}}
    hub = start_hub(settings)
    ntfy.wait_title("cot-1: ALERT2")
    hub.kill()
    station.wait_bed(state="LOST")
    start_hub(settings)
    station.wait_bed(state="ALERT2", held=False)
    assert station.watch_bed(2) == {("ALERT2", "high")}
    assert station.command("acknowledge") == {"accepted": True, "reason": None}
    assert station.command("standby", bed="cot-1")["accepted"]
    assert {("STANDBY", "cue"), ("STANDBY", "none")} <= station.watch_bed(2.5)
    ntfy.wait_title("cot-1: STANDBY")
    assert ntfy.told() == [("cot-1: ALERT2", 5), ("cot-1: STANDBY", 2)]


def test_a_restarted_station_keeps_what_was_acknowledged_and_the_hubs_refusal_is_shown(
        start_hub, start_station, push_server, hubs, tmp_path):
    ntfy = push_server()
    save_an_apnea(tmp_path)
    start_hub(apnea_bed(at_s=0))
    hubs.say("STANDBY", bed="put-away")
    station = start_station(lost_after_s=5, push=ntfy.settings)
    station.wait_bed("put-away", state="STANDBY")
    hubs.fall_silent("put-away")
    station.wait_bed("put-away", state="LOST", sound="high")
    station.wait_bed(state="ALERT2")
    assert "allow_commands" in station.command("acknowledge")["reason"]
    assert "allow_commands" in station.bed()["hub_refusal"]
    station.wait_remembered("hub_lost")
    station.kill()

    ntfy = push_server()
    station = start_station(lost_after_s=5, push=ntfy.settings)
    assert station.watch_bed(7, "put-away") == {("LOST", "none")}
    station.wait_bed(state="ALERT2", acknowledged=True)
    assert ntfy.told() == []


def test_a_forgotten_bed_stays_forgotten_whatever_the_broker_has_retained(start_broker, subscribe, start_station,
                                                                          tmp_path):
    broker = start_broker(f"allow_anonymous true\npersistence true\npersistence_location {tmp_path}/")
    subscriber = subscribe(broker)
    subscriber.publish("bedwatch/cot-1/availability", "online", retain=True)
    subscriber.wait("availability")
    (tmp_path / "station/state").mkdir(parents=True)
    (tmp_path / "station/state/known-beds.txt").write_text("cot-1\nold cot\n")
    station = start_station(broker.settings, lost_after_s=5)
    for bed in ("cot-1", "old cot"):
        assert station.command("forget", bed=bed)["accepted"]
    broker.stop()
    broker.start()
    assert subscribe(broker).wait("availability").retained
    wait_until(lambda: station.log().count("MQTT: connected") == 2, station.log)
    assert station.watch_bed(1) == {(None, None)}
    assert station.stop() == 0
    station = start_station(broker.settings, lost_after_s=5)
    wait_until(lambda: station.get("/api/station")["no_bed"]["active"], station.log)
    assert station.get("/api/beds") == []


def test_hazard_31_a_silenced_fault_stays_silent_through_a_restart_of_the_hub(start_hub, start_station, push_server):
    ntfy = push_server()
    station = start_station(beds=["cot-1"], lost_after_s=30, push=ntfy.settings)
    settings = breathing_bed(events=[{"kind": "no_data"}])
    hub = start_hub(settings)
    ntfy.wait_title("cot-1: FAULT")
    wait_until(lambda: "sensor_fault" in [alarm["kind"] for alarm in station.bed()["alarms"]], station.bed)
    station.command("acknowledge")
    assert hub.stop() == 0
    assert station.wait_bed(state="LOST")["sound"] == "none"
    start_hub(settings).wait_log("Alarm sensor_fault start")
    assert station.watch_bed(1.5) == {("FAULT", "none")}
    assert ntfy.told() == [("cot-1: FAULT", 4)]
