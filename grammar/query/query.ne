# The phrases of a .gq file, in every release. No separator ends a clause, a return item or an
# assignment: the engine tries their forms in order, and takes the longest match of the first that fits.
# src/language/query/syntax does the same with these phrases, and refuses forms that a release lacks.

@preprocessor typescript
@{%
import * as list from "../chain.js";
import * as build from "./builders.js";

// Tells nearley to match %name by token type. The parser is handed its tokens at run time.
const lexer = { has: () => true };
%}
@lexer lexer

signature -> "query" anyName "(" parameters ")" annotations landing "{"  {% build.signature %}

parameters ->
    null           {% list.empty %}
  | parameterList  {% id %}

parameterList ->
    parameter                    {% list.first %}
  | parameterList "," parameter  {% list.appendSeparated %}

parameter ->
    %variable ":" parameterType      {% build.parameter %}
  | %variable ":" parameterType "?"  {% build.parameter %}

parameterType ->
    %typeName                   {% build.plainType %}
  | %typeName "(" %integer ")"  {% build.plainType %}
  | "[" %typeName "]"           {% build.listType %}

annotations ->
    null                    {% list.empty %}
  | annotations annotation  {% list.append %}

annotation ->
    "@description" "(" %string ")"  {% build.word %}
  | "@instruction" "(" %string ")"  {% build.word %}

landing ->
    null                                  {% list.empty %}
  | "as" "commit"                         {% build.landing %}
  | "as" "unattached" "branch"            {% build.landing %}
  | "as" "unattached" "branch" "on" base  {% build.landing %}

base ->
    %string    {% build.literal %}
  | %variable  {% build.named %}

setting ->
    "set" anyName "=" operand ";"  {% build.word %}
  | "reset" anyName ";"            {% build.word %}

# Reading

matchOpening -> "match" "{"  {% id %}

blockOpening ->
    "not" "{"                         {% build.blockOpening %}
  | "exists" "{"                      {% build.blockOpening %}
  | aggregate "{"                     {% build.blockOpening %}
  | aggregate "(" expression ")" "{"  {% build.blockOpening %}

closing -> "}"  {% id %}

blockBound -> "}" comparator operand  {% build.third %}

binding ->
    %variable ":" type                                   {% build.binding %}
  | %variable ":" type "{" matchedValues lastComma "}"   {% build.binding %}

matchedValues ->
    assigned                    {% list.first %}
  | matchedValues "," assigned  {% list.appendSeparated %}

lastComma ->
    null  {% list.empty %}
  | ","   {% list.empty %}

traversal -> %variable edgeVariable selector hops %variable  {% build.traversal %}

edgeVariable ->
    null           {% list.empty %}
  | %variable ":"  {% build.word %}

selector ->
    edge           {% build.oneEdge %}
  | anyEdge        {% build.oneEdge %}
  | "(" edges ")"  {% build.severalEdges %}
  | "<" edges ">"  {% build.severalEdges %}
  | "<" "*" ">"    {% build.severalEdges %}

anyEdge -> "*"  {% build.word %}

edges ->
    edge            {% list.first %}
  | edges "|" edge  {% list.appendSeparated %}

edge ->
    alias    {% id %}
  | %string  {% build.word %}

hops ->
    null                           {% list.empty %}
  | "{" %integer "," %integer "}"  {% build.hops %}
  | "{" %integer "," "}"           {% build.hops %}

returnOpening ->
    "}" "return" "{"             {% list.empty %}
  | "}" "return" "distinct" "{"  {% build.distinct %}

returnItem -> projection lastComma  {% id %}

projection ->
    expression             {% build.returnItem %}
  | expression "as" alias  {% build.returnItem %}

ordering -> "}" order limit "}"  {% build.ordering %}

order ->
    null                       {% list.empty %}
  | "order" "{" orderKeys "}"  {% build.third %}

orderKeys ->
    orderKey                {% list.first %}
  | orderKeys "," orderKey  {% list.appendSeparated %}

orderKey ->
    expression         {% build.orderKey %}
  | expression "asc"   {% build.orderKey %}
  | expression "desc"  {% build.orderKey %}

limit ->
    null              {% list.empty %}
  | "limit" %integer  {% build.limit %}

# Writing

mutationOpening ->
    "insert" type "{"        {% build.mutationOpening %}
  | "update" type "set" "{"  {% build.mutationOpening %}
  | "delete" type            {% build.mutationOpening %}

assignment -> assigned lastComma  {% id %}

assigned -> anyName ":" expression  {% build.assignment %}

where -> "where" expression  {% build.second %}

# Expressions, from the lowest precedence to the highest

expression ->
    conjunction                  {% id %}
  | expression "or" conjunction  {% build.joined %}

conjunction ->
    test                    {% id %}
  | conjunction "and" test  {% build.joined %}

test ->
    operand                    {% id %}
  | "not" test                 {% build.negated %}
  | operand operator operand   {% build.comparing %}
  | operand "is" "null"        {% build.nullTest %}
  | operand "is" "not" "null"  {% build.nullTest %}

operator -> comparator {% id %} | "contains" {% id %} | "starts_with" {% id %} | "in" {% id %}

comparator -> "=" {% id %} | %operator {% id %}

operand ->
    literal                 {% id %}
  | %variable               {% build.named %}
  | %name                   {% build.named %}
  | %field                  {% build.named %}
  | %variable "." anyName   {% build.property %}
  | %variable "." field     {% build.property %}
  | "(" expression ")"      {% build.group %}
  | %name "(" ")"           {% build.call %}
  | %name "(" expression ")"                                {% build.call %}
  | %name "(" "distinct" operand ")"                        {% build.call %}
  | %name "(" expression "," expression ")"                 {% build.call %}
  | %name "(" expression "," expression "," expression ")"  {% build.call %}

literal ->
    %string           {% build.literal %}
  | %integer          {% build.literal %}
  | %decimal          {% build.literal %}
  | %boolean          {% build.literal %}
  | "[" items "]"     {% build.list %}

items ->
    null      {% list.empty %}
  | itemList  {% id %}

itemList ->
    operand               {% list.first %}
  | itemList "," operand  {% list.appendSeparated %}

aggregate -> "count" {% id %} | "sum" {% id %} | "avg" {% id %} | "min" {% id %} | "max" {% id %}

type -> %typeName {% build.word %} | %builtInType {% build.word %}

field -> %field {% build.word %}

alias -> %name {% build.word %} | %boolean {% build.word %}

anyName -> alias {% id %} | %reserved {% build.word %}
