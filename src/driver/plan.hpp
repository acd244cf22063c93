// Decides what a solve will use and which methods it will run.
#pragma once

#include <array>

#include "methods/method.hpp"
#include "model/problem.hpp"

namespace keel {

// One run of a method. All but the first are made only if those before have failed.
struct Attempt {
  enum class From { kWarm, kCold, kBest, kScattered };

  const MethodEntry* method = nullptr;
  From from = From::kCold;
  const char* reason = "";
  bool own_units = false;  // it stays in the model's own units
  bool fallback = false;   // a cold attempt has come before it
  bool limited = false;    // it has a budget
  bool patient = false;    // it is not cut short if it creeps

  bool warm() const { return from == From::kWarm || from == From::kBest; }
  const char* place() const {
    if (from == From::kBest) return " from the best point";
    return from == From::kScattered ? " from a point around the start" : " from the start";
  }
};

// So many attempts begin at random points around the start; half as many if a feasible point is
// known.
inline constexpr int kScatteredAttempts = 6;

struct Plan {
  Offers offers;
  PatternRequest patterns;   // if the problem has not been probed for these, a new plan must follow
  bool constrained = false;  // some rank has a constraint
  bool crossed = false;      // some rank has a lower bound above its upper one
  bool all_fixed = false;    // no rank has a variable that can move
  bool check_derivatives = false;

  std::span<const Attempt> attempts() const { return {attempts_.data(), count_}; }
  const MethodEntry& first() const { return *attempts_[0].method; }
  void add(const Attempt& attempt) { attempts_.at(count_++) = attempt; }

  // The plan of its first cold attempt alone.
  Plan cold_attempt() const;

 private:
  std::array<Attempt, 6 + kScatteredAttempts> attempts_;
  std::size_t count_ = 0;
};

// `warm`: the start comes from a solution. Throws an Error if the problem is incomplete or the
// options ask for what it does not offer. Collective.
Plan make_plan(const Problem& problem, const Context& context, bool warm);

}  // namespace keel
