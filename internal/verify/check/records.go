package check

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
)

// A record is its length, its kind and its fields. All numbers are varints.

type kind byte

// The kinds of record. Those up to shareKind begin with an edge, and the others with a vertex.
const (
	edgeKind kind = iota
	listedKind
	stagedKind
	shareKind
	memberKind
	layerKind
	loadKind
	pinKind
	askKind
	answerKind
	degreeKind
	shellKind
	aboveKind
	shiftKind
)

// edgeRecord is a row of the input, or an edge once its repeats are merged.
type edgeRecord struct {
	source, target ids.ID
	weight         int64
	duties         duties
	// listedIn is the group under which the table of edges has it, or 0.
	listedIn int32
}

// listedRecord is a row of the table of edges.
type listedRecord struct {
	source, target ids.ID
	group          int32
	weight         float64
}

// duties says what remains to be done with an edge.
type duties uint8

const (
	// toCount marks an edge that may lie in a group or a layer.
	toCount duties = 1 << iota
	// toCover marks an edge that neither the certificate nor peeling has given to its ends yet.
	toCover
)

// shareRecord is a row of the certificate, with its number from 1.
type shareRecord struct {
	source, target ids.ID
	row            int64
	shares         [2]int64
}

// stagedRecord is a row of the later groups' certificate. It holds from a stage on.
type stagedRecord struct {
	shareRecord
	from int32
}

// shellRecord is a row of the table of core numbers. The highest shell is layer 1.
type shellRecord struct {
	node
	layer  int32
	number int64
}

// shiftRecord changes a node's load from a stage on.
type shiftRecord struct {
	node
	from  int32
	shift int64
}

// memberRecord is a row of the table of members. Groups count from 1.
type memberRecord struct {
	id    ids.ID
	group int32
	// sides has a bit for each side of the vertex that is a member.
	sides  uint8
	degree float64
	// least is the degree that each side must have.
	least [2]int64
}

// nodeRecord carries one number: a layer from 1, a part of a degree, or for a pin the node's room.
type nodeRecord struct {
	node
	value int64
}

// loadRecord is the shares that one partition's edges give a node. Unit is the shares in a unit of weight.
type loadRecord struct {
	node
	load int64
	unit exact.Fraction
}

// askRecord comes from a partition with edges at a node, and has the weight of those that are still to cover.
type askRecord struct {
	node
	from      int
	uncovered int64
}

// answerRecord has the node's group and layer, or 0 for none, and the weight still to cover in all partitions.
type answerRecord struct {
	node
	group, layer int32
	uncovered    int64
	// room is the most weight that the node may take.
	room int64
}

// Outbox packs records and addresses them. It serves one goroutine.
type Outbox struct {
	Partitions int
	// Put takes a record, which it must copy.
	Put func(part int, record []byte)

	body, record []byte
}

func (o *Outbox) home(id ids.ID) int { return int(ids.Mix(id.Key) % uint64(o.Partitions)) }

func (o *Outbox) begin(k kind, id ids.ID) {
	o.body = append(o.body[:0], byte(k))
	o.addID(id)
}

func (o *Outbox) addID(id ids.ID) {
	o.body = binary.AppendUvarint(o.body, id.Key)
	if ids.Hashed(id.Key) {
		o.body = binary.AppendUvarint(o.body, uint64(len(id.Name)))
		o.body = append(o.body, id.Name...)
	}
}

func (o *Outbox) end(part int, numbers ...int64) {
	for _, n := range numbers {
		o.body = binary.AppendUvarint(o.body, uint64(n))
	}
	o.record = binary.AppendUvarint(o.record[:0], uint64(len(o.body)))
	o.record = append(o.record, o.body...)
	o.Put(part, o.record)
}

// nextRecord cuts the first record off a run. Its body is the record without its length.
func nextRecord(records []byte) (record, body, rest []byte) {
	length, start := binary.Uvarint(records)
	end := start + int(length)
	return records[:end], records[start:end], records[end:]
}

// decoder reads the body of a record. The names that it returns point into that.
type decoder struct{ data []byte }

func (d *decoder) number() int64 {
	value, n := binary.Uvarint(d.data)
	d.data = d.data[n:]
	return int64(value)
}

func (d *decoder) kind() kind { return kind(d.number()) }

func (d *decoder) id() ids.ID {
	id := ids.ID{Key: uint64(d.number())}
	if ids.Hashed(id.Key) {
		length := d.number()
		id.Name = d.data[:length]
		d.data = d.data[length:]
	}
	return id
}

func (d *decoder) node() node { return node{d.id(), int(d.number())} }

func (o *Outbox) edge(part int, r edgeRecord) {
	o.begin(edgeKind, r.source)
	o.addID(r.target)
	o.end(part, r.weight, int64(r.duties), int64(r.listedIn))
}

func (d *decoder) edge() edgeRecord {
	return edgeRecord{d.id(), d.id(), d.number(), duties(d.number()), int32(d.number())}
}

func (o *Outbox) listed(r listedRecord) {
	o.begin(listedKind, r.source)
	o.addID(r.target)
	o.end(0, int64(r.group), floatBits(r.weight))
}

func (d *decoder) listed() listedRecord {
	return listedRecord{d.id(), d.id(), int32(d.number()), d.float()}
}

// floatBits puts the exponent in the low bytes, so that a round number makes a short varint.
func floatBits(f float64) int64 { return int64(bits.ReverseBytes64(math.Float64bits(f))) }

func (d *decoder) float() float64 {
	return math.Float64frombits(bits.ReverseBytes64(uint64(d.number())))
}

func (o *Outbox) staged(r stagedRecord) {
	o.begin(stagedKind, r.source)
	o.addID(r.target)
	o.end(0, r.row, r.shares[0], r.shares[1], int64(r.from))
}

func (d *decoder) staged() stagedRecord { return stagedRecord{d.share(), int32(d.number())} }

func (o *Outbox) shell(r shellRecord) {
	o.begin(shellKind, r.ID)
	o.end(o.home(r.ID), int64(r.side), int64(r.layer), r.number)
}

func (d *decoder) shell() shellRecord { return shellRecord{d.node(), int32(d.number()), d.number()} }

func (o *Outbox) shift(r shiftRecord) {
	o.begin(shiftKind, r.ID)
	o.end(o.home(r.ID), int64(r.side), int64(r.from), r.shift)
}

func (d *decoder) shift() shiftRecord { return shiftRecord{d.node(), int32(d.number()), d.number()} }

func (o *Outbox) share(part int, r shareRecord) {
	o.begin(shareKind, r.source)
	o.addID(r.target)
	o.end(part, r.row, r.shares[0], r.shares[1])
}

func (d *decoder) share() shareRecord {
	return shareRecord{d.id(), d.id(), d.number(), [2]int64{d.number(), d.number()}}
}

func (o *Outbox) member(r memberRecord) {
	o.begin(memberKind, r.id)
	o.end(o.home(r.id), int64(r.group), int64(r.sides), floatBits(r.degree), r.least[0], r.least[1])
}

func (d *decoder) member() memberRecord {
	return memberRecord{d.id(), int32(d.number()), uint8(d.number()), d.float(), [2]int64{d.number(), d.number()}}
}

func (o *Outbox) nodeValue(k kind, r nodeRecord) {
	o.begin(k, r.ID)
	o.end(o.home(r.ID), int64(r.side), r.value)
}

func (d *decoder) nodeValue() nodeRecord { return nodeRecord{d.node(), d.number()} }

func (o *Outbox) load(r loadRecord) {
	o.begin(loadKind, r.ID)
	o.end(o.home(r.ID), int64(r.side), r.load, r.unit.Num, r.unit.Den)
}

func (d *decoder) load() loadRecord {
	return loadRecord{d.node(), d.number(), exact.Fraction{Num: d.number(), Den: d.number()}}
}

func (o *Outbox) ask(r askRecord) {
	o.begin(askKind, r.ID)
	o.end(o.home(r.ID), int64(r.side), int64(r.from), r.uncovered)
}

func (d *decoder) ask() askRecord { return askRecord{d.node(), int(d.number()), d.number()} }

func (o *Outbox) answer(part int, r answerRecord) {
	o.begin(answerKind, r.ID)
	o.end(part, int64(r.side), int64(r.group), int64(r.layer), r.uncovered, r.room)
}

func (d *decoder) answer() answerRecord {
	return answerRecord{d.node(), int32(d.number()), int32(d.number()), d.number(), d.number()}
}
