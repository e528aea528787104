#include "osc/http/http_routes.h"

#include <unistd.h>

#include <algorithm>

#include "dsp/effects/effect.h"
#include "osc/http/downloads.h"
#include "osc/http/exports.h"
#include "osc/http/origin.h"
#include "osc/http/query.h"
#include "osc/http/upload.h"
#include "osc/protocol/limits.h"
#include "osc/protocol/percent.h"

namespace sackbut::osc {
namespace {

constexpr std::string_view kExportsPath = "/exports/";

// The page may load nothing from elsewhere, and no other site may lay it under its own buttons.
std::string content_policy(const std::string& host) {
  // Safari before 15.4 does not count a WebSocket as 'self', and a policy cannot name IPv6.
  const std::string socket = host.empty() || host.starts_with('[') ? "" : " ws://" + host;
  return "default-src 'self'; img-src 'self' data:; connect-src 'self'" + socket +
         "; frame-ancestors 'none'";
}

HttpReply wrong_method() {
  HttpReply reply = http_refusal(
      405, "HTTP only reads, and takes a PUT of /files/FOLDER/NAME; set values with OSC");
  reply.headers.emplace_back("Allow", "GET, HEAD");
  return reply;
}

}  // namespace

HttpRoutes::HttpRoutes(config::EngineController& controller, const config::Settings& settings)
    : controller_(controller), host_info_(describe_host(settings)), notices_(controller.tree()) {}

std::string HttpRoutes::objection_to(const HttpRequest& request) {
  std::array<char, 256> machine{};
  gethostname(machine.data(), machine.size() - 1);
  // A browser always names the host.
  if (!request.host.empty() && !is_own_host(request.host, machine.data())) {
    return "the Host " + config::in_quotes(request.host) +
           " is not this machine; use its IP address, localhost or " + machine.data() + ".local";
  }
  if (request.origin && !is_own_origin(*request.origin, request.host))
    return "the Origin " + config::in_quotes(*request.origin) + " is another web site";
  return "";
}

HttpReply HttpRoutes::answer(const HttpRequest& request) const {
  HttpReply reply;
  try {
    reply = route(request);
  } catch (const config::Error& error) {
    reply = http_refusal(400, error.what());
  }
  reply.headers.insert(reply.headers.end(),
                       {{"Cache-Control", "no-store"},
                        {"Content-Security-Policy", content_policy(request.host)},
                        {"Cross-Origin-Resource-Policy", "same-origin"},
                        {"X-Content-Type-Options", "nosniff"}});
  return reply;
}

HttpReply HttpRoutes::route(const HttpRequest& request) const {
  const bool puts = request.method == "PUT";
  if (request.method != "GET" && request.method != "HEAD" && !puts) return wrong_method();
  const std::string target = request.target.substr(0, request.target.find('#'));
  const std::size_t mark = std::min(target.find('?'), target.size());
  const std::string path = mark == 0 ? "/" : percent_decoded(target.substr(0, mark));
  std::string query = target.substr(std::min(mark + 1, target.size()));
  if (query.ends_with('=')) query.pop_back();  // as URL libraries write a key with no value

  if (puts) return uploaded(path, query, request);
  if (query == "HOST_INFO") return {.body = host_info_};
  if (path.starts_with("/web/") || path.starts_with("/layout/")) return built_in(path);
  if (path.starts_with(kExportsPath)) {
    const std::string name = path.substr(kExportsPath.size());
    if (!name.empty()) config::check_plain_name(name);
    return {
        .later = [folder = controller_.folders().exports, name] { return exported(folder, name); }};
  }
  const bool browsing = query.empty() && request.accept.find("text/html") != std::string::npos;
  if (query == "HTML" || (path == "/" && browsing)) return built_in("/web/index.html");
  return queried(path.size() > 1 && path.ends_with('/') ? path.substr(0, path.size() - 1) : path,
                 query);
}

HttpReply HttpRoutes::built_in(const std::string& path) const {
  auto reply = built_in_file(path, controller_.tree());
  return reply ? std::move(*reply)
               : http_refusal(404, "there is no file " + config::in_quotes(path));
}

HttpReply HttpRoutes::uploaded(const std::string& path, const std::string& query,
                               const HttpRequest& request) const {
  for (const dsp::FileParameter* kind : config::file_kinds()) {
    const std::string folder = list_address(*kind) + '/';
    if (!path.starts_with(folder)) continue;
    if (!query.empty() && query != "replace")
      throw config::Error("an upload takes ?replace, not ?" + query);
    if (!request.body_bytes) return http_refusal(411, "an upload needs a Content-Length");
    if (*request.body_bytes > kind->most_upload_bytes) {
      return http_refusal(
          413, "an upload has at most " + std::to_string(kind->most_upload_bytes >> 20) + " MiB");
    }
    return {.upload = std::make_shared<Upload>(controller_.folders().data, *kind,
                                               path.substr(folder.size()), *request.body_bytes,
                                               !query.empty())};
  }
  return wrong_method();
}

HttpReply HttpRoutes::queried(const std::string& address, const std::string& attribute) const {
  const config::Node* node = controller_.tree().find(address);
  if (node == nullptr)
    return http_refusal(404, config::explain_missing(controller_.tree(), address));
  if (attribute.empty()) return {.body = describe_node(*node)};
  auto text = describe_attribute(*node, attribute);
  return {.status = text ? 200 : 204, .body = std::move(text).value_or("")};
}

}  // namespace sackbut::osc
