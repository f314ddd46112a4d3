import subprocess

import pytest

from analyzer.language.words.dialects import Target
from runtime.errors import Throw
from runtime.host import Captured
from runtime.system import new_forth
from tests.support import needs_gforth, printed

PROGRAMS = {
    's" x" s" v" replaces s" %v%%%%w%" pad 20 substitute . type': "1 x%%w%",
    's" a%" pad unescape s" b" s+ type': "a%%b",
    ": Aa ; : show name>string type false ; ' show get-current traverse-wordlist": "show",
    ": f assert( 0 ) ; ' f catch .": "-2 ",
    "[defined] dup . [defined] open-pipe .": "-1 0 ",
    ": text bl word dup c@ 1+ allot ; text ab text cd count type count type": "cdab",
    "-7 2 /mod . .": "-4 1 ",
    "-1 1 rshift 1+ .": "-9223372036854775808 ",
    "5. 7 11 m*/ d. -1 -1 um* ud.": "3 340282366920938463426481119284349108225 ",
    ": f 0 10 do i . -4 +loop ; f": "10 6 2 ",
    ": f 9 0 do i 3 = if leave then i . loop ; f": "0 1 2 ",
    ": f case 1 of 10 endof 0 swap endcase . ; 1 f 2 f": "10 0 ",
    ": k create , does> @ 1+ ; 4 k five : f five five + ; f .": "10 ",
    ": out r> drop ; : f 1 . out 2 . ; : g f 3 . ; g": "1 3 ",
    ": f dup if 1- recurse 1+ then ; 400 f .": "400 ",
    ": f { a d: b f: c | e -- } a to e e . b d. c f. ; 1 2. 3e f": "1 2 3. ",
    ": f 1 0 / ; ' f catch . : g 0 @ ; ' g catch .": "-10 -9 ",
    ": f if + then ; 0 f depth .": "0 ",
    "1e 0e f/ f. -1e fsqrt f. 1234.5e 3 set-precision fdup fs. fe.": "inf nan 1.23E3 1.23E3 ",
    's" 1+2" >float . f. s" e" >float .': "-1 100. 0 ",
    ': f s\\" a\\x41\\n" type ; f': "aA\n",
    ": unless postpone 0= postpone if ; immediate : f unless 1 . then ; 0 f 1 f": "1 ",
    "defer d : f d ; ' dup is d 2 f * . 0 value v 3 to v v .": "4 3 ",
    ": f [: 2* ;] execute ; 4 f .": "8 ",
    "0 1 62 lshift 6 8 m*/ d.": f"{2**126 * 6 // 8} ",
    "0 1 1 ' um/mod catch . . . . 1 63 lshift -1 ' / catch .": "-11 1 1 0 -11 ",
    "0e -0e 0e f~ . 1e 1.05e 0.1e f~ . 100e 105e -0.01e f~ . 100e 101e -0.01e f~ .": "0 -1 0 -1 ",
    "9.996e pad 3 represent . . . pad 3 type -0e f. -1e 0e f/ fs.": "-1 0 2 100-0. -inf ",
    "0.1e pad sf! pad sf@ f. 1e300 pad sf! pad sf@ f.": "0.100000001490116 inf ",
    ": f case dup 3 < ?of dup . 1+ contof 3 of endof next-case ; 0 f depth .": "0 1 2 0 ",
    ": f { w^ a | b[ 9 ] -- } 2 a +! a @ b[ 8 + c! b[ 8 + c@ . ; 5 f": "7 ",
    ": f { xt: g } 3 g . ; ' negate f": "-3 ",
    ": m { n } ]] n + [[ ; : f [ 5 m ] ; 1 f .": "6 ",
    's" é€" 2dup x-width . drop xc@+ . xc@+ . drop 26085 dup xc-width . xemit': "2 233 8364 2 日",
    's" a€" 1- -trailing-garbage nip . s" a€" x\\string- nip . s" €a" +x/string type': "1 1 a",
    "8364 pad 2 xc!+? . . drop 8364 pad 4 xc!+? . . pad - . 0 0 <# 233 xhold #> type": "0 2 -1 1 3 é",
    'variable s s" ab" s $! s" cd" s $+! s" -" s 2 $ins s 0 1 $del s $.': "b-cd",
    's" b-cd" 45 $split type type': "cdb",
    "variable s 1 s >stack 2 s >stack s stack> . s stack# . [: 5 . ;] $tmp type": "2 1 5 ",
    'variable a s" x" 2 a $[]! a $[]# . 2 a $[]@ type 0 a $[]@ . .': "3 x0 0 ",
    ": a 1 ; marker m : a 2 ; here m here - 0>= . a . : b ; forget b [defined] b .": "-1 1 0 ",
    'variable a s" x,yz" a $! a 44 [: type space ;] $iter': "x yz ",
    'variable a s" x" a $+[]! s" y" a $+[]! a \' type $[]map': "xy",
    "forward g : f g ; : g 4 . ; f \\\\\\ nope\nnope": "4 ",
    's" a/b/c.fs" 2dup dirname type space basename type': "a/b/ c.fs",
    ": a 1 2 + ; see a 7 constant c see c": "\n: a 1 2 + ;\n\n7 constant c\n",
    "argc ? next-arg . . 3 0 [do] [i] . [loop]": "1 0 0 0 1 2 ",
}
# What these print is also what gforth prints.
AS_IN_GFORTH = {
    ": f r> r> 2drop ; : g f 1 . ; : h g 2 . ; : top h 3 . ; top": "3 ",
    ": push r> swap >r >r ; : pull r> r> swap >r ; : f 5 push 6 push pull . pull . ; f": "6 5 ",
    ": out r> drop ; defer d ' out is d : f d 1 . ; : g ['] out execute 2 . ; f g 3 .": "3 ",
    ": index r> r@ swap >r ; : f 3 0 do index . loop ; f": "0 1 2 ",
    ": f>r r> rp@ 8 - rp! rp@ f! >r ; : fr> r> rp@ f@ rp@ 8 + rp! >r ; : f 2e f>r 1e fr> f/ f. ; f": "0.5 ",
    ": f 1 2 3 sp@ cell+ @ . 9 sp@ cell+ ! . . . ; f": "2 9 2 1 ",
    ": a does> @ 1+ ; : b does> @ 2 + ; create x 5 , a x . b x . : f x ; f .": "6 7 7 ",
    "create x 4 , does> @ 2* ; x .": "8 ",
    ": f 0 ?do i loop ; : sum 0 depth 1 ?do + loop ; 5 f sum .": "10 ",
    ": rarely 0 if drop then ; : f depth . rarely ; f": "0 ",
    ": t 7 swap throw ; : u 1+ swap t ; : v 2 3 ['] u catch . . . ; v": "2 7 4 ",
    ": f 5 0 do 5 0 do i j + 6 = if i j unloop unloop exit then loop loop ; f . .": "2 4 ",
    ": f 2dup 7 fm/mod drop . 11 fm/mod drop . ; 100. f": "2 1 ",
    ": f try 1 2 throw iferror . then 3 . endtry ; f : g try 7 throw endtry-iferror . then ; g": "2 3 7 ",
    ": a 1 ; : f if 2 { a } a . then a . ; -1 f": "2 1 ",
    ': q postpone s" ; : f [ q hi" ] ; f type': "hi",
    "noname create 5 , latestxt execute ? ' dup alias again2 2 again2 * .": "5 4 ",
    ":noname 1 ; :noname 2 postpone literal ; interpret/compile: x x . : f x ; f .": "1 2 ",
    "defer d :noname 1 . ; is d :noname defers d 2 . ; is d d": "1 2 ",
    "struct char% field a cell% field b end-struct t% t% . . 0 b .": "16 8 8 ",
    ':noname 2dup (type) (type) ; what\'s type swap is type ." ab" is type ." c"': "ababc",
    "1 2 ) + .": "3 ",
    "1 3 8 8 create-field a . . a ?": "16 8 8 ",
    "table dup set-current >order : Aa 1 ; [defined] aa . Aa .": "0 1 ",
    's" -1.5" s>number? . d. s" 12" snumber? . . s" x" snumber? .': "-1 -15 -1 12 0 ",
    "3.14159e 8 2 1 f.rdp -314159e 6 2 1 f.rdp 1e100 3 1 1 f.rdp": "    3.14-3.1E5***",
    "1e-5 9 3 2 f.rdp": "1.0000E-5",
    "environment-wordlist >order max-char . 255 ' . 16 base-execute": "255 FF ",
    "-2 pad w! pad uw@ . pad sw@ . -2 pad 1+ l! pad 1+ ul@ . pad 1+ sl@ .": "65534 -2 4294967294 -2 ",
}
PROGRAMS |= AS_IN_GFORTH


@pytest.mark.parametrize("optimising", [True, False])
@pytest.mark.parametrize("program", PROGRAMS)
def test_program(program, optimising):
    assert printed(program, optimising) == PROGRAMS[program]


@needs_gforth
@pytest.mark.parametrize("program", AS_IN_GFORTH)
def test_gforth_prints_the_same(program):
    command = ["gforth", "-e", f"{program} bye"]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=30)
    assert done.stdout == AS_IN_GFORTH[program]


@pytest.mark.parametrize("bits", [16, 32, 64])
def test_floats_on_the_data_stack(bits):
    program = """
        1e depth . fdrop  2e fconstant two  3e fvalue v  fvariable x  s" floating-stack" environment? . .
        : f { n f: r } r two f* v f+ x f! n x f@ fdup f* ;  7 1.5e f f. .  4e to v v f.  1e 2e f< . depth .
    """
    assert printed(program, cell_bits=bits, unified_floats=True) == f"{64 // bits} -1 0 36. 7 4. -1 0 "


def test_a_long_case_and_deep_loops_compile():
    arms = " ".join(f"{n} of {n * n} endof" for n in range(300))
    assert (
        printed(f": f case {arms} 0 swap endcase ; 299 f . : g 0 {'1 0 do ' * 30} 1+ {'loop ' * 30} ; g .")
        == "89401 1 "
    )


def test_sixteen_bits_reach_all_their_memory():
    assert printed("32000 allot here 0< . 7 , here 2 - dup ? : f @ ; f .", cell_bits=16) == "-1 7 7 "


def test_a_word_that_never_runs_is_never_compiled():
    forth = new_forth(Target(), Captured([], {}))
    forth.interpreter.load("", b": unused 1 + ; : used 2 ; used")
    assert [forth.find(name).examined for name in ("unused", "used")] == [False, True]


def test_small_cells_wrap():
    assert printed("32767 1+ . 1 cells . 65536. d.", cell_bits=16) == "-32768 2 65536 "


@pytest.mark.parametrize(
    ("program", "code"),
    [
        ("drop", -4),
        ("fdrop", -45),
        ("-8 @", -9),
        ("nope", -13),
        (": f if ;", -22),
        ("if", -14),
        (": f [: ;", -22),
        ("code x", -21),
        (": f begin 1 again ; f", -3),
        (": f 1 >r ; f", -25),
        ("-1 pad xc!+", -77),
        (": f endtry ;", -22),
        ("0 load", -35),
        ("key", -57),
    ],
)
def test_faults_are_throw_codes(program, code):
    with pytest.raises(Throw) as fault:
        printed(program)
    assert fault.value.code == code
