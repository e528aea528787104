#include <unistd.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <iostream>

#include "config/app/state.h"
#include "config/looper/loop_autosave.h"
#include "config/looper/looper_section.h"
#include "config/setlist/setlist_section.h"
#include "config/song/song_autosave.h"
#include "daemon/cli/commands.h"
#include "daemon/console/log.h"
#include "daemon/console/run_settings.h"
#include "daemon/console/sound_options.h"
#include "daemon/jack/jack_driver.h"
#include "daemon/offline/song_render.h"
#include "daemon/service/service.h"
#include "daemon/service/skini_input.h"
#include "dsp/core/outbox.h"
#include "osc/server.h"

namespace sackbut::daemon {
namespace {

constexpr unsigned kSecondsToLeave = 5;

void greet(const config::Settings& settings) {
  const bool everywhere = settings.listen == "0.0.0.0" || settings.listen == "::";
  const auto at = [](const std::string& host, int port) {
    return (host.find(':') != std::string::npos ? '[' + host + ']' : host) + ':' +
           std::to_string(port);
  };
  const std::string host = everywhere ? "localhost" : settings.listen;
  std::cout << "sackbut " << config::version() << "\nJACK ports ";
  for (const PortPlan& port : kPorts) std::cout << ' ' << settings.name << ':' << port.name;
  std::cout << "\nOSC         " << at(settings.listen, settings.osc_port) << ", UDP and TCP\n";
  if (settings.http_port != 0) {
    std::cout << "Page        http://" << at(host, settings.http_port) << "/\n";
  }
  std::cout << "Try         oscsend " << host << ' ' << settings.osc_port
            << " /synth/1/note ii 60 100   # 60 0 ends the note" << std::endl;
}

// A frozen server never answers our goodbye, and by then nothing is left to lose.
void limit_time_to_leave() {
  std::signal(SIGALRM, [](int) { _exit(0); });
  alarm(kSecondsToLeave);
}

int serve(const CommandLine& line) {
  boost::asio::io_context loop(1);
  boost::asio::signal_set signals(loop, SIGINT, SIGTERM, SIGHUP);
  config::Settings settings = read_settings(line);
  if (!lock_memory()) log_debug("memory is not locked; `sackbut doctor` says how to allow it");

  Poller poller(loop);
  config::Application app(config::Folders::of_user(settings.name), assembly_for(settings));
  const config::Subscription failures =
      app.failed.add([](const std::string& address, const std::string& reason) {
        log_warning(address + ": " + reason);
      });
  JackDriver jack(app, settings, poller);
  osc::Server server(loop, app, settings,
                     {log_warning, [&jack](auto time) { return jack.frame_at(time); },
                      [&poller] { poller.stay_alert(); }});
  auto& state = app.add_section<config::StateSaver>(app);
  if (settings.restore) std::ranges::for_each(state.restore(), log_warning);
  const config::Subscription notices = app.noticed.add(
      [](const std::string& address, const std::string& news) { log_info(address + ": " + news); });
  auto& song = app.add_section<config::SongAutosave>(app, app.song(), app.songs());
  std::ranges::for_each(song.restore(settings.restore), log_warning);
  auto& loops = app.add_section<config::LoopAutosave>(app, app.looper());
  if (settings.restore) std::ranges::for_each(loops.restore(), log_warning);
  app.setlist().resume_unsaved_settings();
  enable_audio_exports(app);
  if (!line.choice("skini", {"-"}).empty())
    app.add_section<SkiniInput>(app, STDIN_FILENO, log_warning);
  apply_settings(settings, app);
  greet(settings);
  app.background().start([&poller] { poller.wake(); });

  Service service;
  const auto reload = [&] {
    service.reloading();
    try {
      settings = reload_settings(line, settings, app);
      jack.use_rules(settings);
      server.reconfigure(settings);
      log_info("the settings are reloaded");
    } catch (const std::runtime_error& error) {
      log_error(std::string(error.what()) + "; the settings stay as they were");
    }
  };
  const std::function<void(boost::system::error_code, int)> on_signal = [&](auto, int signal) {
    if (signal != SIGHUP) return loop.stop();
    reload();
    signals.async_wait(on_signal);
  };
  signals.async_wait(on_signal);

  const config::Subscription changes =
      app.tree().changed.add([&](const auto&) { poller.stay_alert(); });
  poller.start([&] {
    jack.poll();
    app.poll();
    if (jack.settled()) service.report(jack.healthy(), jack.summary());
    const dsp::Readings& readings = app.commands().readings();
    const bool sounding = readings.voices > 0 || readings.out_left + readings.out_right > 0;
    return sounding || app.looper().taking() || jack.joining() || line.has("skini");
  });
  loop.run();

  service.stopping();
  jack.fade_out();
  app.poll();
  app.finish_tasks();
  state.finish();
  song.finish();
  loops.finish();
  limit_time_to_leave();
  return 0;
}

int run_daemon(const CommandLine& line) {
  std::signal(SIGPIPE, SIG_IGN);
  start_log(line.has("verbose"));
  try {
    return serve(line);
  } catch (const config::Error& error) {
    log_error(error.what());
    return 1;
  }
}

}  // namespace

Command run_command() {
  const Options switches = {
      {"connect", "",
       "Connects the outputs to the speakers, the first capture port to mic_in, and MIDI devices "
       "to midi_in"},
      {"skini", "-", "Plays SKINI from standard input as it arrives"},
      {"no-restore", "", "Starts from the defaults, not from the saved state"},
      {"verbose", "", "Logs more, such as what libjack says"}};
  return {"run",
          "",
          "Runs the daemon: a JACK client that is played over OSC and MIDI",
          "It waits for a JACK or PipeWire server, and comes back when one restarts.\n"
          "Flags win over the settings file, which SIGHUP reloads.",
          "sackbut --connect --set /tracker/synth=1",
          daemon_options() + switches + sound_options(),
          run_daemon};
}

}  // namespace sackbut::daemon
