using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>A state of the model: what its name means, and the slot that is integrated for it.</summary>
internal sealed class ModelState(string name, Slot slot, Node initial)
{
    private StateForm? form;
    private Node isEncoded = False;

    public string Name => name;

    public Slot Slot => slot;

    public Node Initial => initial;

    /// <summary>The state as the user wrote it.</summary>
    public Node Value { get; private set; } = slot;

    /// <summary>A comparison in <see cref="Value"/> that changes only its last bit, and so is no switch.</summary>
    public Node IsUnmoved => form is null ? False : slot.EqualTo(form.Encode(initial));

    /// <summary>Holds the state in another form, and gives the rate of that from the state's own.</summary>
    public Node Use(StateForm chosen, Node rate, bool isSetByEvents)
    {
        form = chosen;
        isEncoded = isSetByEvents ? slot.Graph!.NewMemory(form.Covers(initial), Level.Piece) : form.Covers(initial);

        // Until the state moves, it has every bit of its initial value.
        Node decoded = form.Decode(slot);
        bool losesBits = form.Encode(slot) != slot;
        decoded = losesBits ? Select(IsUnmoved, initial, decoded) : decoded;
        Value = Select(isEncoded, decoded, slot);
        return Select(isEncoded, form.Rate, rate);
    }

    /// <summary>What the slot holds for a value of the state.</summary>
    public Node Encode(Node value) => form is null ? value : Select(form.Covers(value), form.Encode(value), value);

    /// <summary>The writes that give the state a value.</summary>
    public IEnumerable<(Slot Slot, Node Value)> Assign(Node value) => isEncoded is Slot flag
        ? [(slot, Encode(value)), (flag, form!.Covers(value))]
        : [(slot, Encode(value))];
}
