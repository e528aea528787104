#include "osc/protocol/value_in_address.h"

#include <algorithm>

#include "osc/protocol/percent.h"

namespace sackbut::osc {

std::string address_with_value(const std::string& address, std::string_view value) {
  // At the end of an address, these two mean something else.
  if (value == "z") return address + "/%7A";
  if (value == "norm") return address + "/%6Eorm";
  return address + '/' + percent_encoded(value);
}

std::optional<config::Message> with_value_from_address(const config::Tree& tree,
                                                       const config::Message& message) {
  const std::string_view address = message.address;
  const std::size_t slash = address.rfind('/');
  if (message.arguments.size() != 1 || address.ends_with(config::kNormSuffix) ||
      address.ends_with('/') || std::holds_alternative<std::string>(message.arguments.front()))
    return message;
  const config::Node* node = tree.find(address.substr(0, slash));
  if (node == nullptr) return message;
  const std::string_view value = address.substr(slash + 1);
  const bool chooses = node->role == config::Role::parameter &&
                       std::ranges::count(node->parameter.choices, value) > 0;
  if (!node->write && !chooses) return message;
  if (const auto number = node->types == "ff" ? config::parse_number(value) : std::nullopt)
    return config::Message{node->address, {*number, message.arguments.front()}};
  // A slip of the finger in an address must not save or delete anything.
  const bool loads =
      node->role == config::Role::file || node->name() == "load" || node->name() == "preset";
  if (!loads && !chooses) return message;
  if (config::number_in(message.arguments.front()) == 0) return std::nullopt;
  return config::Message{node->address, {percent_decoded(value)}};
}

}  // namespace sackbut::osc
