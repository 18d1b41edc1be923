# The shape of a .pg file. Spelling, letter case and what an annotation may take are checked in
# src/schema, where a fault gets a better message and does not hide the faults after it.
# Lists are left-recursive, which an Earley parser reads in linear time.

@preprocessor typescript
@{%
import * as build from "./builders.js";

// Tells nearley to match %name by token type. The parser is handed its tokens at run time.
const lexer = { has: () => true };
%}
@lexer lexer

declarations ->
    null                      {% build.empty %}
  | declarations declaration  {% build.append %}

declaration ->
    "interface" %word header body                 {% build.declaration %}
  | "node" %word header body                      {% build.declaration %}
  | "edge" %word ":" %word "->" %word header body {% build.edge %}
  | "edge" %word ":" %word "->" %word header      {% build.edge %}

header ->
    null                            {% build.empty %}
  | header annotation               {% build.append %}
  | header "implements" interfaces  {% build.appendImplements %}

interfaces ->
    %word                 {% build.first %}
  | interfaces "," %word  {% build.appendSeparated %}

body -> "{" members "}"  {% build.body %}

# Members are a flat list: which property or type an annotation belongs to depends on the layout.
members ->
    null                                          {% build.empty %}
  | members %word ":" type                        {% build.appendProperty %}
  | members annotation                            {% build.append %}
  | members %constraintName "(" arguments ")"     {% build.appendConstraint %}
  | members ","                                   {% build.appendComma %}

type ->
    plainType      {% id %}
  | plainType "?"  {% build.optional %}

plainType ->
    %word                          {% build.namedType %}
  | %word "(" %number ")"          {% build.sizedType %}
  | "[" type "]"                   {% build.listType %}
  | "enum" "(" enumValues ")"      {% build.enumType %}

enumValues ->
    null             {% build.emptyEnum %}
  | enumList         {% build.enumValues %}
  | enumList ","     {% build.enumValues %}

enumList ->
    %enumValue               {% build.first %}
  | enumList "," %enumValue  {% build.appendSeparated %}

annotation ->
    %constraintName                     {% build.bareAnnotation %}
  | %annotationName                     {% build.bareAnnotation %}
  | %annotationName "(" arguments ")"   {% build.annotation %}

arguments ->
    argument                {% build.first %}
  | arguments "," argument  {% build.appendSeparated %}

argument ->
    value                 {% id %}
  | %annotationName       {% build.value %}
  | %word "=" value       {% build.option %}
  | %word ":" value       {% build.option %}
  | %number ".."          {% build.range %}
  | %number ".." %number  {% build.range %}
  | %number ".." "*"      {% build.range %}
  | ".." %number          {% build.rangeUpTo %}

value ->
    %word    {% build.value %}
  | %string  {% build.value %}
  | %number  {% build.value %}
