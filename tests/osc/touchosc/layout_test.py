#!/usr/bin/python3
"""Reads what `sackbut layout` writes with Python's own zlib, zip and XML code. Prints TAP."""
import base64
import collections
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
import traceback
import urllib.parse
import xml.etree.ElementTree as xml
import zipfile
import zlib
from pathlib import Path

PROGRAM = os.path.abspath(sys.argv[1])
SOUND = ["--set", "/synth/2/instrument=bowed", "--set", "/fx/chain=delay delay2",
         "--set", "/mic/fx/chain=compressor", "--set", "/input/fx/chain=gate amp cabinet",
         "--set", "/synth/4/fx/chain=eq"]
ODD_NAME = "R&B <b>]]> 'é\""

Control = collections.namedtuple("Control", "kind frame text messages")
Message = collections.namedtuple("Message", "address sends receives arguments")


def sackbut(*words):
    return subprocess.run([PROGRAM, *words], capture_output=True, text=True, check=False)


def written(name):
    result = sackbut("layout", name, *SOUND)
    assert result.returncode == 0, result.stderr
    return Path(name)


def properties(node):
    return {each.findtext("key"): each.find("value") for each in node.find("properties")}


def tosc_control(node):
    messages = [Message(osc.findtext("path/partial/value"), osc.findtext("send") == "1",
                        osc.findtext("receive") == "1",
                        [part.findtext("value") for part in osc.find("arguments")])
                for osc in node.findall("messages/osc")]
    frame = [int(properties(node)["frame"].findtext(side)) for side in "xywh"]
    label = node.get("type") == "LABEL"
    return Control(node.get("type"), frame, label and node.findtext("values/value/default"),
                   messages)


def read_tosc():
    root = xml.fromstring(zlib.decompress(written("a.tosc").read_bytes()))
    assert (root.tag, root.get("version")) == ("lexml", "3")
    ids = [node.get("ID") for node in root.iter("node")]
    assert len(set(ids)) == len(ids)
    pages = root.findall("node[@type='GROUP']/children/node[@type='PAGER']/children/node")
    return {properties(page)["tabLabel"].text: list(map(tosc_control, page.find("children")))
            for page in pages}


def decoded(node, name):
    return base64.b64decode(node.get(name, ""), validate=True).decode()


def mk1_control(node):
    kind, address = node.get("type"), decoded(node, "osc_cs")
    x, y, width, height = (int(node.get(side)) for side in "xywh")
    message = Message(address, kind not in ("labelv", "led"), kind != "push", ["x"])
    if held := re.fullmatch(r"(.*/(?:note|load|ir|model|file|instrument))/([^/]+)", address):
        if kind == "push":
            message = Message(held[1], True, False, [urllib.parse.unquote(held[2]),
                                                     node.get("scalet"), node.get("sr")])
    # A fader, as nothing else can show a needle.
    if address == "/tracker/cents/norm" or re.fullmatch(r"/looper/\d/progress", address):
        message = message._replace(sends=False)
    return Control(kind, [y, 728 - x - width, height, width],
                   kind == "labelv" and decoded(node, "text"), [message] if address else [])


def read_mk1():
    with zipfile.ZipFile(written("a.TouchOSC")) as archive:
        assert archive.namelist() == ["index.xml"]
        root = xml.fromstring(archive.read("index.xml"))
    assert root.attrib == {"version": "17", "mode": "1", "orientation": "vertical"}
    assert [decoded(page, "name") for page in root] == [str(n + 1) for n in range(len(root))]
    return {decoded(page, "la_t"): list(map(mk1_control, page)) for page in root}


def messages_in(pages):
    return [each for page in pages.values() for control in page for each in control.messages]


def has_labelled_pages(pages, _):
    assert {"Synth 1", "Synth 4", "Model 2", "Mixer", "Effects", "Tracker", "Recorder",
            "Presets", "Mic FX", "Input FX", "Synth FX", "Stage"} <= set(pages), list(pages)


def uses_each_address_as_the_tree_allows(pages, tree):
    for message in messages_in(pages):
        if message.address == "/subscribe":
            continue
        entry = tree[message.address.removesuffix("/norm")]
        assert "taper" in entry or not message.address.endswith("/norm"), message
        reads = not message.arguments
        assert not message.sends or ("read" if reads else "write") in entry["access"], message
        assert not message.receives or "read" in entry["access"], message


def has_a_control_with_feedback_for_each_setting(pages, tree):
    followed = {each.address for each in messages_in(pages) if each.sends and each.receives}
    left_out = ("/gesture_scale", "/song/position", "/loop_start", "/loop_end", "/midi/takeover",
                "/midi/thru", "/fx/chain", "/amp/model", "/cabinet/ir", "/soundfont/file",
                "/midi/mode", "/midi/add", "/midi/hold_time", "/midi/feedback", "/setlist/index")
    missing = [address for address, entry in tree.items() if entry["access"] == "read-write"
               and not address.endswith(left_out) and address + "/norm" not in followed]
    assert not missing, missing
    assert {"/fx/delay2/time/norm", "/synth/2/model/bow_speed/norm", "/mic/level/norm",
            "/input/fx/gate/threshold/norm", "/synth/4/fx/eq/mid_q/norm"} <= followed


def shows_each_strip_and_what_its_effects_tell(pages, _):
    shown = {each.address for each in messages_in(pages) if each.receives}
    assert {"/meter/mic", "/meter/input", "/meter/synth/4", "/mic/fx/compressor/reduction",
            "/input/fx/gate/open", "/input/fx/amp/model", "/input/fx/cabinet/ir",
            "/synth/3/soundfont/file", "/synth/3/soundfont/name"} <= shown


def overlap(one, other):
    return all(one[axis] < other[axis] + other[axis + 2] and other[axis] < one[axis] + one[axis + 2]
               for axis in (0, 1))


def keeps_controls_apart_and_on_the_screen(pages, _):
    for title, controls in pages.items():
        for x, y, width, height in (control.frame for control in controls):
            assert 0 <= x < x + width <= 1024 and 0 <= y < y + height <= 728, title
        for one, other in itertools.combinations(controls, 2):
            caption_on_control = one.text is False and other.text and not other.messages
            assert caption_on_control or not overlap(one.frame, other.frame), (title, one, other)


def sends_notes_and_names(pages, _):
    sent = [(each.address, *each.arguments) for each in messages_in(pages)]
    assert ("/synth/3/note", "60", "x") in sent
    assert ("/preset/load", ODD_NAME) in sent
    assert {("/fx/chain", "echo"), ("/mic/fx/chain", "eq"), ("/synth/4/fx/chain", ","),
            ("/synth/2/instrument", "soundfont"), ("/synth/2/soundfont/file", "TimGM6mb"),
            ("/input/fx/cabinet/ir", "4x12"), ("/input/fx/amp/model", "mine/plexi")} <= set(sent)


def holds_notes_and_names_in_its_addresses(pages, _):
    assert {("/synth/3/note", "60", "100.0", "true"), ("/preset/load", ODD_NAME, "1.0", "false"),
            ("/synth/2/instrument", "soundfont", "1.0", "false"),
            ("/input/fx/amp/model", "mine/plexi", "1.0", "false")} <= {
        (each.address, *each.arguments) for each in messages_in(pages)}


def has_a_stage_page(pages, _):
    messages = messages_in({"Stage": pages["Stage"]})
    assert {"/setlist/title", "/setlist/next_title", "/setlist/notes", "/tempo/bpm", "/stage/note",
            "/tracker/cents/norm", "/stage/switch/12/name", "/stage/switch/12/on"} <= {
        each.address for each in messages if each.receives}
    assert {"/setlist/next", "/setlist/previous", "/tempo/tap", "/stage/switch/12/press"} <= {
        each.address for each in messages if each.sends}


def has_a_looper_page(pages, _):
    messages = messages_in({"Looper": pages["Looper"]})
    for loop in ("/looper/1/", "/looper/4/"):
        assert {loop + name for name in ("state", "position", "progress")} <= {
            each.address for each in messages if each.receives}
        assert {loop + name for name in ("record", "play", "stop", "undo", "redo", "clear")} <= {
            each.address for each in messages if each.sends}


def refuses_another_extension():
    result = sackbut("layout", "a.xml")
    assert result.returncode == 2 and ".tosc" in result.stderr, result
    assert not Path("a.xml").exists()


def cases():
    tree = {entry["address"]: entry
            for entry in json.loads(sackbut("params", "--json", *SOUND).stdout)}
    tosc, mk1 = read_tosc(), read_mk1()
    for name, pages in {"tosc": tosc, "touchosc": mk1}.items():
        for check in (has_labelled_pages, uses_each_address_as_the_tree_allows,
                      has_a_control_with_feedback_for_each_setting,
                      shows_each_strip_and_what_its_effects_tell, has_a_stage_page,
                      has_a_looper_page, keeps_controls_apart_and_on_the_screen):
            yield name, check, (pages, tree)
    yield "tosc", sends_notes_and_names, (tosc, tree)
    yield "touchosc", holds_notes_and_names_in_its_addresses, (mk1, tree)
    yield "layout", refuses_another_extension, ()


with tempfile.TemporaryDirectory() as home:
    os.chdir(home)
    os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")})
    Path("sackbut/presets").mkdir(parents=True)
    Path("sackbut/amps/mine").mkdir(parents=True)
    Path("sackbut/amps/mine/plexi.nam").touch()
    for preset in [ODD_NAME, "Bad \x01", os.fsdecode(b"Bad \xff")] + [f"z{n}" for n in range(150)]:
        Path(f"sackbut/presets/{preset}.yaml").write_text("format: 1\n", encoding="utf-8")
    for number, (subject, case, arguments) in enumerate(cases(), 1):
        try:
            case(*arguments)
            print(f"ok {number} - {subject} {case.__name__}")
        except (AssertionError, KeyError):
            traceback.print_exc()
            print(f"not ok {number} - {subject} {case.__name__}")
    print(f"1..{number}")
