#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "config/tree/signal.h"
#include "config/tree/value.h"

namespace sackbut::dsp {
struct FileParameter;
}

namespace sackbut::config {

enum class Role : std::uint8_t {
  folder,
  parameter,  // one value that can be set, read and faded
  words,      // a list of names that can be set and read, as the chain
  file,       // the name of a file, which can be set and read, as an amp's capture
  reading,    // read only; it changes without notice, so poll it
  action,     // a button
  request,    // takes arguments and keeps no value, as a note or a name to load
};

// One address. Nodes come and go with the instrument and the chain, so keep addresses, not nodes.
struct Node {
  std::string address;
  Role role = Role::folder;
  dsp::Parameter parameter;  // its help; and the range, wherever there is one number
  std::string_view types;  // OSC type tags of what it takes or gives; "s*" is any number of strings

  float value = 0;         // a parameter's
  float setting = 0;       // the same, but a performed value leaves it as it was
  bool stored = true;      // whether presets and the saved state hold this parameter
  bool performed = false;  // the value is a passing one, as from a breath controller: not stored
  bool shapes = false;     // other nodes depend on it, so it is set before them

  std::function<void(float)> prepare;  // throws Error if the value cannot be had; changes nothing
  std::function<void(float)> apply;    // passes on a parameter's new value
  std::function<void()> overrule;      // after a message, and not a preset, has set a parameter
  std::function<bool()> urgent;     // whether an action cannot wait to see if a press is a long one
  std::function<Arguments()> read;  // words, files and readings
  std::function<void(const Arguments&)> write;  // all but parameters; throws Error
  // A file's name from a preset, which is kept even if the file is missing.
  std::function<void(const std::string&)> restore;
  const dsp::FileParameter* file = nullptr;

  std::vector<std::unique_ptr<Node>> children;

  std::string_view name() const;
  bool readable() const { return role == Role::parameter || read != nullptr; }
  // Whether it is one number with a range, and so has a /norm.
  bool has_range() const { return role == Role::parameter || !parameter.name.empty(); }
  Arguments current() const;
  // The current value along the taper, 0 to 1, of a readable node with a range.
  float position() const;
};

// Every address, in the order of declaration. Control thread only.
class Tree {
 public:
  const Node& root() const { return root_; }
  const Node* find(std::string_view address) const;
  Node* find(std::string_view address);

  // Everything at or below an address but the folders.
  std::vector<const Node*> leaves(std::string_view address = "") const;

  // Of a parameter that is known to exist.
  float value(std::string_view address) const;

  // Takes the nearest value that the parameter allows. Throws Error, changing nothing, if that
  // cannot be had.
  void set(std::string_view address, double value);

  // Records a value that the audio thread already uses.
  void reflect(std::string_view address, float value, bool performed = false);

  Node& add_folder(const std::string& address, std::string_view help);
  Node& add_parameter(const std::string& address, const dsp::Parameter& parameter,
                      std::function<void(float)> apply);
  Node& add_reading(const std::string& address, const dsp::Parameter& parameter,
                    std::function<float()> read);
  Node& add_reading(const std::string& address, std::string_view types, std::string_view help,
                    std::function<Arguments()> read);
  Node& add_action(const std::string& address, std::string_view help, std::function<void()> fire);
  // Its arguments arrive checked against `types`: each `f` or `i` as a double, each `s` as text.
  Node& add_request(const std::string& address, std::string_view types, std::string_view help,
                    std::function<void(const Arguments&)> write);
  void remove(std::string_view address);

  // A parameter or a list of words has a new value.
  Signal<const Node&> changed;
  // A parameter was given a value, even the one that it had.
  Signal<const Node&> written;
  // Nodes came or went below this folder.
  Signal<const std::string&> reshaped;

 private:
  Node& add(const std::string& address, Role role, std::string_view types, std::string_view help);
  Node& parameter_at(std::string_view address);

  Node root_;
};

}  // namespace sackbut::config
