#include "nl/nl_text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>
#include <sstream>
#include <stdexcept>

namespace keel::test {
namespace {

std::string as_lines(std::string expression) {
  std::ranges::replace(expression, ' ', '\n');
  std::ranges::replace(expression, ',', ' ');
  return expression + "\n";
}

// The fields of a record: i an integer, o an operator, s a short integer, d a double, w a word.
std::string fields_of(char letter) {
  const std::array<std::pair<std::string, std::string>, 9> table = {{{"CvxdklL", "i"},
                                                                     {"OJGf", "ii"},
                                                                     {"V", "iii"},
                                                                     {"F", "iiiw"},
                                                                     {"S", "iiw"},
                                                                     {"o", "o"},
                                                                     {"s", "s"},
                                                                     {"n124", "d"},
                                                                     {"0", "dd"}}};
  for (const auto& [letters, fields] : table) {
    if (letters.find(letter) != std::string::npos) return fields;
  }
  return {};
}

struct BinaryWriter {
  template <class Value>
  void put(Value value) {
    auto raw = std::bit_cast<std::array<char, sizeof(Value)>>(value);
    if (order != std::endian::native) std::ranges::reverse(raw);
    bytes.append(raw.begin(), raw.end());
  }

  void put_word(const std::string& word) {
    put(static_cast<std::int32_t>(word.size()));
    bytes += word;
  }

  void put_fields(const std::string& fields, const std::string& line) {
    std::istringstream words(line);
    std::string word;
    for (const char field : fields) {
      if (!(words >> word)) return;
      if (field == 'w') {
        put_word(word);
      } else if (field == 'd') {
        put(std::stod(word));
      } else if (field == 's' || (field == 'o' && form == 'z')) {
        put(static_cast<std::int16_t>(std::stoi(word)));
      } else {
        put(std::int32_t{std::stoi(word)});
      }
    }
  }

  char form;
  std::endian order;
  std::string bytes;
};

}  // namespace

std::string NlText::text() const {
  const std::size_t m = constraints.size();
  const int listed = lists_variables ? n : 0;
  std::ostringstream out;
  out << "g3 1 1 0\n " << n << ' ' << m << " 1 0 0\n " << m << " 1\n 0 0\n " << n << ' ' << n << ' '
      << n << "\n 0 " << functions.size() << " 0 1\n 0 0 0 0 0\n " << m * listed << ' ' << listed
      << "\n 0 0\n " << defined.size() << " 0 0 0 0\n";
  for (std::size_t k = 0; k < functions.size(); ++k) {
    out << 'F' << k << " 1 -1 " << functions[k] << '\n';
  }
  out << extra;
  for (std::size_t k = 0; k < defined.size(); ++k) {
    out << 'V' << n + k << " 0 0\n" << as_lines(defined[k]);
  }
  for (std::size_t i = 0; i < m; ++i) out << 'C' << i << '\n' << as_lines(constraints[i]);
  out << "O0 0\n" << as_lines(objective);
  if (m > 0) out << "r\n";
  for (std::size_t i = 0; i < m; ++i) out << "4 0\n";
  out << "b\n";
  for (int j = 0; j < n; ++j) out << "3\n";
  if (listed == 0) return out.str();
  out << 'k' << n - 1 << '\n';
  for (int j = 1; j < n; ++j) out << j * m << '\n';
  for (std::size_t i = 0; i <= m; ++i) {
    out << (i < m ? 'J' : 'G') << (i < m ? i : 0) << ' ' << n << '\n';
    for (int j = 0; j < n; ++j) out << j << ' ' << linear_coefficient << '\n';
  }
  return out.str();
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t place = text.find(from);
  if (place == std::string::npos) throw std::logic_error("the text has no " + from);
  return text.replace(place, from.size(), to);
}

std::string to_binary(const std::string& text, char form, std::endian order) {
  BinaryWriter writer{form, order, {}};
  std::istringstream lines(text);
  std::string line;
  for (int k = 1; k <= 10 && std::getline(lines, line); ++k) {
    if (k == 1) line[0] = form;
    if (k == 6) line[line.size() - 3] = order == std::endian::little ? '1' : '2';
    writer.bytes += line + '\n';
  }
  char segment = 0;
  bool integer_suffix = false;
  while (std::getline(lines, line)) {
    const char letter = line[0];
    const bool is_bound = segment == 'b' || segment == 'r';
    if (std::isdigit(letter) != 0 && !is_bound) {
      writer.put_fields(segment == 'S' && integer_suffix ? "ii" : "id", line);
      continue;
    }
    if (std::isalpha(letter) != 0) segment = letter;
    if (letter == 'S') integer_suffix = line[1] < '4';
    writer.bytes += letter;
    if (letter == 'h') writer.put_word(line.substr(line.find(':') + 1));
    writer.put_fields(fields_of(letter), line.substr(1));
  }
  return writer.bytes;
}

}  // namespace keel::test
