#include <cstdio>
#include <iostream>
#include <string>
using namespace std;

struct Person { string name; int age; };
string greeting = "Hello";

string shout(string text) {
    for (char &c : text) c = toupper(c);
    return text + '!';
}

int main() {
    string name("world"), empty, stars(3, '*');
    string copy = name;
    copy[0] = 'W';
    copy += "s";
    cout << greeting + ", " + name << ' ' << copy << ' ' << shout(name) << stars << empty.empty() << endl;

    cout << name.size() << name.substr(1, 3) << name.find("ld") << (name.find('z') == string::npos)
         << name.front() << name.back() << name.at(2) << name.find_first_of("lr") << endl;
    cout << (name < copy) << (name == "world") << ("a" != name) << name.compare(name) << endl;

    name.insert(0, "the ");
    name.erase(3, 1);
    name.push_back('?');
    name.replace(0, 3, "a-");
    swap(name[0], name[1]);
    printf("%s\n", name.c_str());

    Person people[2] = {{"Ann", 30}};
    Person other = people[0];
    other.name.append("ie");
    cout << people[0].name << other.name << people[1].name.length() << endl;
    cout << to_string(12) + to_string(0.5) << ' ' << stoi("42nd") + stod("1.5") << ' ' << string("é").size() << endl;
}

// prints: Hello, world Worlds WORLD!***1
// prints: 5orl31wdr2
// prints: 0110
// prints: -aworld?
// prints: AnnAnnie0
// prints: 120.500000 43.5 2
