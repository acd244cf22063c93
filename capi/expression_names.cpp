#include "expression_names.hpp"

#include <chrono>

#include "core/status.hpp"
#include "core/text.hpp"
#include "expression/hash_index.hpp"

namespace keel::capi {
namespace {

using expression::Index;
using expression::Op;

// Set in every tag, so that no index or count passes for an expression.
constexpr keel_expr kLowestName = keel_expr{1} << 62;

keel_expr new_tag(const void* address) {
  expression::Hash hash;
  hash.add(reinterpret_cast<std::uintptr_t>(address));
  hash.add(std::chrono::steady_clock::now().time_since_epoch().count());
  return kLowestName | keel_expr{hash.value() >> 2} << 32;
}

const char* kind_of(Op op) {
  if (op == Op::kVariable) return "a variable";
  if (op == Op::kParameter) return "a parameter";
  return op == Op::kConstant ? "a constant" : "the result of an operation";
}

}  // namespace

std::string Role::words() const { return number < 0 ? text(noun) : text(noun, " ", number); }

ExpressionNames::ExpressionNames(const expression::Graph& graph)
    : graph_(graph), tag_(new_tag(this)) {}

bool ExpressionNames::is_function(keel_expr name) const {
  return name >= of_function(0) && name - of_function(0) < std::ssize(graph_.functions());
}

Index ExpressionNames::parameter(keel_expr name, const Role& role) const {
  const Index found = node(name, role);
  if (graph_.op(found) != Op::kParameter) refuse(name, role, "a parameter");
  return found;
}

Index ExpressionNames::function(keel_expr name, const Role& role) const {
  if (!is_function(name)) refuse(name, role, "a function");
  return static_cast<Index>(name - of_function(0));
}

void ExpressionNames::refuse(keel_expr name, Role role, const char* wanted) const {
  if (name < 0 && name >= KEEL_ERROR_INTERNAL) throw EarlierError{static_cast<int>(name)};
  std::string cause = role.words();
  if (is_function(name)) {
    cause += text(" is a function, but must be ", wanted, "; keel_call applies a function");
  } else if (name >= tag_ && name - tag_ < graph_.size()) {
    const Op op = graph_.op(static_cast<Index>(name - tag_));
    cause += text(" is ", kind_of(op), ", but must be ", wanted);
  } else if (name >= kLowestName && name >> 32 != tag_ >> 32) {
    cause += " belongs to another solver";
  } else {
    cause += text(" is ", name, ", which is not a keel_expr that this solver has returned");
  }
  throw Error(KEEL_ERROR_ARGUMENT, cause);
}

}  // namespace keel::capi
