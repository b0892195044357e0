#include "src/warehouse/passwords.hpp"

#include "src/io/text.hpp"

namespace fabevo::warehouse {

std::string without_password(std::string argument) {
  constexpr std::string_view kKeyword = "password";
  constexpr auto kNowhere = std::string::npos;
  const std::size_t keyword = argument.find(kKeyword);
  const std::size_t equals = argument.find_first_not_of(' ', keyword + kKeyword.size());
  if (keyword != kNowhere && equals != kNowhere && argument[equals] == '=')
    argument.replace(equals + 1, kNowhere, "***");
  const std::size_t scheme = argument.find(":/");
  const std::size_t colon = argument.find(':', scheme == kNowhere ? 0 : scheme + 1);
  const std::size_t at = argument.rfind('@');
  if (at != kNowhere && colon < at) argument.replace(colon + 1, at - colon - 1, "***");
  return argument;
}

std::string without_passwords(std::string message, std::span<const std::string> arguments) {
  for (const std::string& argument : arguments) {
    const std::string value =
        argument.starts_with("--") ? argument.substr(argument.find('=') + 1) : argument;
    const std::string safe = without_password(value);
    if (safe == value) continue;
    message = replace_all(replace_all(message, quote(value), quote(safe)), value, safe);
  }
  return message;
}

std::string replace_all(std::string text, const std::string& secret, const std::string& stand_in) {
  if (secret.empty()) return text;
  for (std::size_t at = 0; (at = text.find(secret, at)) != std::string::npos; at += stand_in.size())
    text.replace(at, secret.size(), stand_in);
  return text;
}

}  // namespace fabevo::warehouse
