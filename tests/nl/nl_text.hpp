// Writes small models as .nl files.
#pragma once

#include <bit>
#include <string>
#include <vector>

namespace keel::test {

// An expression is the file's lines, separated by blanks: "o5 v0 n2" is x0^2. A comma stands for a
// blank within a line, as in the call "f0,2".
struct NlText {
  int n = 0;
  std::string objective = "n0";
  std::vector<std::string> constraints;
  std::vector<std::string> defined;  // variables n, n + 1, ...
  std::vector<std::string> functions;
  std::string extra;  // further segments

  // With this the J and G segments list every variable, each with this coefficient. Without it
  // there are none, which only Keel's reader allows.
  bool lists_variables = true;
  double linear_coefficient = 0;

  std::string text() const;
};

// "o54 count part(0) part(1) ..."
template <class Part>
std::string sum_of(int count, const Part& part) {
  std::string sum = "o54 " + std::to_string(count);
  for (int k = 0; k < count; ++k) sum += " " + part(k);
  return sum;
}

inline std::string variable(int j) { return "v" + std::to_string(j); }

// Replaces the first `from`, which must occur.
std::string replaced(std::string text, const std::string& from, const std::string& to);

// The binary form of NlText::text(). `form` is b, or z for two-byte operators.
std::string to_binary(const std::string& text, char form = 'b',
                      std::endian order = std::endian::native);

}  // namespace keel::test
