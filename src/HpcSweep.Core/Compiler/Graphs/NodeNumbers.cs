using System.Buffers;

namespace HpcSweep.Compiler;

/// <summary>
/// Numbers some nodes of one graph in the order in which they are added, with no hashing. It is the sparse set of
/// Briggs and Torczon (1993), whose arrays need no clearing, so a small set in a large graph costs little.
/// </summary>
internal sealed class NodeNumbers : IDisposable
{
    private int[] numbersById = [];
    private int[] ids = [];

    public int Count { get; private set; }

    /// <summary>-1 for a node that has not been added, and for a constant.</summary>
    public int this[Node node]
    {
        get
        {
            int number = node.Id < numbersById.Length ? numbersById[node.Id] : -1;
            return (uint)number < (uint)Count && ids[number] == node.Id ? number : -1;
        }
    }

    /// <summary>Gives a node the next number, unless it has one or is a constant.</summary>
    public bool Add(Node node)
    {
        if (node.IsConstant || this[node] >= 0)
        {
            return false;
        }

        if (node.Id >= numbersById.Length)
        {
            MakeRoom(node.Graph!.NodeCount + 1);
        }

        (numbersById[node.Id], ids[Count]) = (Count, node.Id);
        Count++;
        return true;
    }

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(numbersById);
        ArrayPool<int>.Shared.Return(ids);
        (numbersById, ids) = ([], []);
    }

    private void MakeRoom(int length)
    {
        int[] longerNumbers = ArrayPool<int>.Shared.Rent(length);
        int[] longerIds = ArrayPool<int>.Shared.Rent(longerNumbers.Length);
        for (int number = 0; number < Count; number++)
        {
            (longerNumbers[ids[number]], longerIds[number]) = (number, ids[number]);
        }

        Dispose();
        (numbersById, ids) = (longerNumbers, longerIds);
    }
}
