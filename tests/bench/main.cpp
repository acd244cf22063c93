// The benchmark program: reads the command line and runs one mode.
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "bench/mode.hpp"

namespace keel::bench {
namespace {

void print_usage() {
  std::puts(
      "usage: keel_bench [MODE] [--quick] [--output=FOLDER] [--timeout=SECONDS] [name=value "
      "...]\n");
  for (const Mode* mode = Mode::first; mode != nullptr; mode = mode->next) {
    std::printf("  %-12s %s\n", mode->name, mode->summary);
  }
  std::puts(
      "\nThe default mode is race. --quick uses small sizes; name=value sets an option of Keel.");
}

Settings parse(const std::vector<std::string>& words) {
  Settings settings;
  for (const std::string& word : words) {
    const std::string value = word.substr(word.find('=') + 1);
    if (word == "--quick") {
      settings.quick = true;
    } else if (word.starts_with("--output=")) {
      settings.output = value;
    } else if (word.starts_with("--timeout=")) {
      settings.timeout = static_cast<int>(std::strtol(value.c_str(), nullptr, 10));
      if (settings.timeout <= 0) throw std::runtime_error("--timeout takes a whole number from 1");
    } else if (word.starts_with("-")) {
      throw std::runtime_error("unknown flag " + word + "; try --help");
    } else if (value != word && !std::filesystem::exists(word)) {
      settings.options += word + " ";
    } else {
      settings.operands.push_back(word);
    }
  }
  return settings;
}

bool run(Settings settings) {
  std::string name = "race";
  if (!settings.operands.empty() && !std::filesystem::exists(settings.operands.front())) {
    name = settings.operands.front();
    settings.operands.erase(settings.operands.begin());
  }
  for (const Mode* mode = Mode::first; mode != nullptr; mode = mode->next) {
    if (name != mode->name) continue;
    std::filesystem::create_directories(settings.output);
    return mode->run(settings);
  }
  throw std::runtime_error(name + " is neither a mode nor a folder; try --help");
}

// OpenBLAS reads its number of threads as it loads, so the program starts again with one. Binding
// every library's symbols at the start keeps that work off both solvers' clocks.
void restart_with_one_blas_thread(char** argv) {
  if (std::getenv("LD_BIND_NOW") != nullptr && std::getenv("OPENBLAS_NUM_THREADS") != nullptr)
    return;
  setenv("LD_BIND_NOW", "1", 0);
  setenv("OPENBLAS_NUM_THREADS", "1", 0);
  execvp(argv[0], argv);
}

}  // namespace
}  // namespace keel::bench

int main(int argc, char** argv) {
  using namespace keel::bench;
  restart_with_one_blas_thread(argv);
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words == std::vector<std::string>{"--help"}) {
    print_usage();
    return 0;
  }
  try {
    return run(parse(words)) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "keel_bench: %s\n", error.what());
    return 2;
  }
}
