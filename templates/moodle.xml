{#- Exam questions for Moodle, a category for each. Every value is XML already. -#}
<?xml version="1.0" encoding="UTF-8"?>
<quiz>
{%- for category in categories %}
<question type="category"><category><text>$course$/top/{{ title }}/{{ words.question }} {{ category.number }}</text></category></question>
{%- for variant in category.variants %}
<question type="cloze">
<name><text>{{ words.question }} {{ category.number }}, {{ words.variant }} {{ loop.index }}</text></name>
<questiontext format="html"><text>{{ variant.text }}</text>
{%- for file in variant.files %}
<file name="{{ file.name }}" path="/" encoding="base64">{{ file.data }}</file>
{%- endfor %}
</questiontext>
<generalfeedback format="html"><text>{{ variant.feedback }}</text></generalfeedback>
</question>
{%- endfor %}
{%- endfor %}
</quiz>
