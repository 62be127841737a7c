"""Two hubs that have been left with one name."""
from push_rig import push_server  # noqa: F401
from rig import wait_until
from rig.beds import apnea_bed, breathing_bed
from station_rig import start_station  # noqa: F401

# flake8: noqa: F811


def test_hazard_33_the_clash_is_an_alarm_everywhere_and_hides_neither_an_apnea_nor_a_death(
        start_hub, start_station, push_server, subscriber):
    ntfy = push_server()
    station = start_station(beds=["cot-1"], push=ntfy.settings)
    well, ill = (start_hub({**bed, "storage": {}}) for bed in (breathing_bed(), apnea_bed()))
    for hub in (well, ill):
        hub.wait_log("Alarm name_clash start")
    wait_until(lambda: "name_clash" in [alarm["kind"] for alarm in station.bed()["alarms"]], station.bed)
    ntfy.wait_title("cot-1: ALERT2")
    assert station.watch_bed(4) == {("ALERT2", "high")}
    assert {title for title, _ in ntfy.told()} <= {"cot-1: ALERT1", "cot-1: ALERT2"} and len(ntfy.posts) <= 2

    ill.kill()
    since = subscriber.mark()
    assert {sound for _, sound in station.watch_bed(5)} == {"high"}
    well.wait_log("Alarm name_clash end")
    ntfy.wait_title("cot-1: LOST")
    station.wait_bed(state="LOST", sound="high")
    subscriber.wait("availability", lambda message: message.text == "online", since=since)

    station.wait_remembered('"namesake":true')
    station.kill()
    station = start_station(beds=["cot-1"], lost_after_s=5, push=ntfy.settings)
    assert {state for state, _ in station.watch_bed(3)} == {"LOST"}
    station.wait_bed(state="LOST", sound="high")
    wait_until(lambda: ntfy.told().count(("cot-1: LOST", 5)) == 2, ntfy.told)
    station.command("acknowledge")
    station.wait_bed(state="OK", sound="none")
    ntfy.wait_title("cot-1: FORGOTTEN")
    assert not any("is over" in title for title, _ in ntfy.told())


def test_hazard_33_a_quick_restart_is_no_clash(start_hub, start_station, subscriber):
    station = start_station(beds=["cot-1"])
    for _ in range(3):
        hub = start_hub(breathing_bed())
        subscriber.wait_status(lambda status: status["seq"] >= 3, since=subscriber.mark())
        hub.kill()
    hub = start_hub(breathing_bed())
    station.wait_bed(state="OK", alarms=[])
    assert "name_clash" not in hub.log() + station.log() and "hub_lost" not in station.log()
