#include "osc/http/query.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "dsp/effects/file_parameter.h"
#include "osc/protocol/limits.h"

namespace sackbut::osc {
namespace {

using config::Node;
using config::Role;
using Json = nlohmann::ordered_json;

constexpr std::array kCoreAttributes = {"FULL_PATH", "CONTENTS", "TYPE"};
constexpr std::array kExtraAttributes = {"ACCESS",   "VALUE", "RANGE", "DESCRIPTION", "UNIT",
                                         "CLIPMODE", "KIND",  "TAPER", "DEFAULT",     "FILES"};

// A file name need not be UTF-8.
std::string dumped(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json json_of(const config::Argument& argument) {
  if (const auto* whole = std::get_if<int>(&argument)) return *whole;
  if (const auto* text = std::get_if<std::string>(&argument)) return *text;
  // By way of text, so that 0.2f is not written as 0.20000000298.
  return config::parse_number(config::to_text(argument)).value_or(0);
}

// The proposal's names, and names in their style where it has none.
std::string_view unit_name(dsp::Unit unit) {
  switch (unit) {
    case dsp::Unit::seconds:
      return "time.second";
    case dsp::Unit::hertz:
      return "time.hz";
    case dsp::Unit::hertz_per_second:
      return "time.hz/s";
    case dsp::Unit::semitones:
      return "time.semitone";
    case dsp::Unit::octaves:
      return "time.octave";
    case dsp::Unit::samples:
      return "time.sample";
    case dsp::Unit::decibels:
      return "gain.db";
    case dsp::Unit::none:
    case dsp::Unit::amount:
      break;
  }
  return "";
}

std::string_view kind_name(const Node& node) {
  constexpr std::array kKinds = {"number", "integer", "toggle", "choice"};
  if (node.role == Role::parameter) return kKinds.at(static_cast<std::size_t>(node.parameter.kind));
  if (node.role == Role::words) return "words";
  if (node.role == Role::file) return "file";
  if (node.role == Role::reading) return "reading";
  return node.role == Role::action ? "action" : "request";
}

void add_range(const Node& node, Json& json) {
  constexpr std::array kTapers = {"linear", "logarithmic", "cubic", "fader"};
  const dsp::Parameter& parameter = node.parameter;
  const auto value = [&](float number) { return json_of(config::argument_for(number, parameter)); };
  Json& range = json["RANGE"][0];
  if (parameter.kind == dsp::Kind::choice) {
    for (const std::string_view choice : parameter.choices) range["VALS"].push_back(choice);
  } else {
    range["MIN"] = value(parameter.min);
    range["MAX"] = value(parameter.max);
    if (node.role != Role::reading) json["CLIPMODE"][0] = "both";
  }
  if (const auto unit = unit_name(parameter.unit); !unit.empty()) json["UNIT"][0] = unit;
  json["TAPER"] = kTapers.at(static_cast<std::size_t>(parameter.taper));
  if (node.role == Role::parameter) json["DEFAULT"][0] = value(parameter.initial);
}

void add_files(const dsp::FileParameter& kind, Json& json) {
  json["DEFAULT"][0] = kind.initial;
  Json& files = json["FILES"];
  files["LIST"] = list_address(kind);
  for (const std::string_view ending : kind.endings) files["ENDINGS"].push_back(ending);
  files["MAX_BYTES"] = kind.most_upload_bytes;
}

Json node_json(const Node& node, bool with_contents) {
  Json json = Json::object();
  json["FULL_PATH"] = node.address.empty() ? "/" : node.address;
  if (!node.parameter.help.empty()) json["DESCRIPTION"] = node.parameter.help;
  const bool writable = node.role != Role::folder && node.role != Role::reading;
  json["ACCESS"] = (node.readable() ? 1 : 0) + (writable ? 2 : 0);
  if (node.role == Role::folder) {
    Json& contents = json["CONTENTS"] = Json::object();
    if (!with_contents) return json;
    for (const auto& child : node.children) contents[child->name()] = node_json(*child, true);
    return json;
  }
  std::string types(node.role == Role::action ? "N" : node.types);
  config::Arguments values = node.current();
  // A type tag cannot say "any number", so a list has one s for each name that it now holds.
  if (types.ends_with('*')) {
    if (values.empty()) values.emplace_back("");
    types.assign(values.size(), types.front());
  }
  json["TYPE"] = types;
  json["KIND"] = kind_name(node);
  if (node.readable()) {
    for (const config::Argument& value : values) json["VALUE"].push_back(json_of(value));
  }
  if (node.has_range()) add_range(node, json);
  if (node.file != nullptr) add_files(*node.file, json);
  return json;
}

}  // namespace

std::string describe_node(const Node& node) { return dumped(node_json(node, true)); }

std::optional<std::string> describe_attribute(const Node& node, const std::string& name) {
  std::vector<std::string> known(kCoreAttributes.begin(), kCoreAttributes.end());
  known.insert(known.end(), kExtraAttributes.begin(), kExtraAttributes.end());
  if (std::ranges::count(known, name) == 0) {
    throw config::Error("no attribute is called " + config::in_quotes(name) +
                        "; there are HOST_INFO, HTML, " + config::joined(known, ", "));
  }
  if (name == "VALUE" && !node.readable()) return std::nullopt;
  const Json all = node_json(node, name == "CONTENTS");
  Json one = Json::object();
  if (all.contains(name)) one[name] = all[name];
  return dumped(one);
}

std::string list_address(const dsp::FileParameter& kind) {
  return "/files/" + std::string(kind.folder);
}

// With no OSC_IP, a client takes the address at which it found this.
std::string describe_host(const config::Settings& settings) {
  Json json = Json::object();
  json["NAME"] = settings.name;
  json["OSC_PORT"] = settings.osc_port;
  json["OSC_TRANSPORT"] = "UDP";
  for (const char* name : kExtraAttributes) json["EXTENSIONS"][name] = true;
  for (const char* name : {"HTML", "LISTEN", "PATH_CHANGED", "PATH_ADDED", "PATH_REMOVED"})
    json["EXTENSIONS"][name] = true;
  return dumped(json);
}

std::string describe_notice(std::string_view command, const std::string& address) {
  return dumped({{"COMMAND", command}, {"DATA", address}});
}

std::string describe_upload(const std::string& name) { return dumped({{"NAME", name}}); }

std::string json_list(std::span<const std::string> names) {
  Json list = Json::array();
  for (const std::string& name : names) list.push_back(name);
  return dumped(list);
}

QueryCommand parse_query_command(std::string_view text) {
  // The short limit also bounds how deep the JSON can nest.
  constexpr std::size_t kLongestCommand = 1024;
  const Json json = text.size() <= kLongestCommand ? Json::parse(text, nullptr, false) : Json();
  const auto member = [&](const char* key) {
    return json.contains(key) && json[key].is_string() ? json[key].get<std::string>() : "";
  };
  const std::string command = member("COMMAND");
  if ((command != "LISTEN" && command != "IGNORE") || member("DATA").empty()) {
    throw config::Error(
        R"(expected OSC as a binary message, or {"COMMAND": "LISTEN" or "IGNORE", "DATA": ADDRESS})");
  }
  return {command == "LISTEN", member("DATA")};
}

}  // namespace sackbut::osc
